FROM python:3.11.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE mimocorr_command.py ./
COPY api_schemas api_schemas
COPY clients/python/mimocorr clients/python/mimocorr
COPY core core
COPY service service
RUN python -m venv /opt/mimocorr && /opt/mimocorr/bin/pip install --no-cache-dir --constraint constraints.txt . \
  && /opt/mimocorr/bin/python -I -m core.kernels

FROM python:3.11.11-slim-bookworm
COPY --from=build /opt/mimocorr /opt/mimocorr
USER 10001:10001
EXPOSE 8000
# http.client, unlike urllib, ignores http_proxy.
HEALTHCHECK --interval=10s --timeout=3s --start-period=20s \
  CMD ["/opt/mimocorr/bin/python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, 2); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
CMD ["/opt/mimocorr/bin/mimocorr", "serve", "--host", "0.0.0.0", "--port", "8000"]

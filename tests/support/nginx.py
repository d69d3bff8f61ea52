"""nginx, with the deployment's own site configuration."""

import shutil

from harness.servers import ROOT, Process, free_port


def nginx(folder, replicas, prefix=""):
    port = free_port()
    site = (ROOT / "deploy/nginx/site.conf").read_text().replace("listen 8080", f"listen 127.0.0.1:{port}")
    if prefix:
        site = site.replace("location / ", f"location {prefix} ").replace("http://replicas;", "http://replicas/;")
    servers = "".join(f"server 127.0.0.1:{replica.port} max_fails=0;" for replica in replicas)
    paths = "".join(f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}\n"
        f"http {{ access_log off; {paths} upstream replicas {{ least_conn; {servers} keepalive 32; }}\n{site} }}"
    )
    return Process([shutil.which("nginx") or "/usr/sbin/nginx", "-e", "stderr", "-c", folder / "nginx.conf"], port)

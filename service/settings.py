"""The settings are read from MIMOCORR_* environment variables."""

import re
from typing import Literal
from urllib.parse import urlsplit

from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from redis import ConnectionPool, RedisError

from api_schemas.status import LimitValues
from service.cores import usable_cores


def check_redis_url(url: str) -> None:
    """Raise ValueError for a malformed Redis URL. No message quotes the URL, since it may hold a password.

    redis-py would ignore what it cannot parse, and fall back to localhost.
    """
    try:
        parts = urlsplit(url)
        pool = ConnectionPool.from_url(url)
    except (ValueError, TypeError):
        parts = None
    if (
        parts is None
        or parts.fragment
        or "@" in parts.query.partition("=")[0]
        or not re.fullmatch(r"[\w.:%-]*", parts.hostname or "")
        or (parts.scheme != "unix" and not re.fullmatch(r"/?\d*/?", parts.path))
    ):
        raise ValueError(
            "is not a Redis URL; write redis://[:password@]host:port/0, "
            "with / ? # and @ in a password as %2F %3F %23 and %40"
        )
    try:
        pool.connection_class(**pool.connection_kwargs)  # this does not connect
    except (TypeError, ValueError, RedisError):
        raise ValueError("has an option after the ? that Redis does not take; for TLS, begin with rediss://") from None


class Settings(BaseSettings, LimitValues):
    """The limits of a request, and the options of the process. docs/operations.md describes each in full."""

    model_config = SettingsConfigDict(env_prefix="MIMOCORR_", env_ignore_empty=True, hide_input_in_errors=True)

    redis_url: SecretStr | None = None
    """The URL of the Redis that replicas share as a cache. By default there is none."""
    api_keys: SecretStr | None = None
    """The keys that callers may send, separated by commas. By default no key is needed."""
    table_cache_bytes: int = Field(256 * 2**20, ge=0)
    """The size of each process's cache of tables, in bytes."""
    result_cache_bytes: int = Field(32 * 2**20, ge=0)
    """The size of each process's cache of results, in bytes."""
    large_slots: int = Field(1, ge=1)
    """The number of large jobs that one process runs at a time."""
    queue_length: int = Field(8, ge=0)
    """The number of large jobs that may wait. The queues of the other lanes grow with it."""
    buffer_bytes: int = Field(1536 * 2**20, ge=1)
    """The budget of one process for the bodies and answers that are in transit, in bytes."""
    stall_seconds: float = Field(30.0, gt=0)
    """The time for which a caller may stop sending or reading before it is dropped, in seconds."""
    shutdown_seconds: int = Field(570, ge=0)
    """The time that running requests get at shutdown, in seconds. The deployment files allow 600."""
    threads: int = Field(default_factory=usable_cores, ge=1, le=1024)
    """The most threads over which each process spreads its large jobs. `serve` shares the default among its workers."""
    blas_threads: int = Field(1, ge=1)
    """The number of threads that each process uses for linear algebra."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    """The lowest level of message that is logged."""

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, level: str) -> str:
        return level.lower()

    @field_validator("redis_url")
    @classmethod
    def _is_redis_url(cls, url: SecretStr | None) -> SecretStr | None:
        if url is not None:
            check_redis_url(url.get_secret_value())
        return url

    @field_validator("api_keys")
    @classmethod
    def _holds_a_key(cls, keys: SecretStr | None) -> SecretStr | None:
        if keys is not None and not keys.get_secret_value().replace(",", "").strip():
            raise ValueError("holds no key; list keys with commas between them, or unset it for an open service")
        return keys

    @property
    def overrun_seconds(self) -> float:
        """The processor time after which a job is stopped, in case its forecast was wrong."""
        return 1.5 * self.max_work_seconds

    def keys(self) -> list[str]:
        """Return the API keys, or an empty list if the service is open."""
        listed = "" if self.api_keys is None else self.api_keys.get_secret_value()
        return [key.strip() for key in listed.split(",") if key.strip()]

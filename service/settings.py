"""Settings, from MIMOCORR_* environment variables."""

import re
from typing import Literal
from urllib.parse import urlsplit

from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from redis import ConnectionPool, RedisError

from api_schemas.status import LimitValues


def check_redis_url(url: str) -> None:
    """redis-py ignores what it cannot place, and falls back to localhost. No message quotes the URL: it is secret."""
    try:
        parts, pool = urlsplit(url), ConnectionPool.from_url(url)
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
    """The limits, and how the process runs. docs/operations.md describes each."""

    model_config = SettingsConfigDict(env_prefix="MIMOCORR_", env_ignore_empty=True, hide_input_in_errors=True)

    redis_url: SecretStr | None = None
    api_keys: SecretStr | None = None
    table_cache_bytes: int = Field(256 * 2**20, ge=0)
    result_cache_bytes: int = Field(32 * 2**20, ge=0)
    large_slots: int = Field(1, ge=1)
    queue_length: int = Field(8, ge=0)
    buffer_bytes: int = Field(1536 * 2**20, ge=1)
    stall_seconds: float = Field(30.0, gt=0)
    shutdown_seconds: int = Field(570, ge=0)  # within the 600 s that the deployment files allow
    blas_threads: int = Field(1, ge=1)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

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
        """The processor time at which work is stopped, should its forecast have been wrong."""
        return 1.5 * self.max_work_seconds

    def keys(self) -> list[str]:
        listed = "" if self.api_keys is None else self.api_keys.get_secret_value()
        return [key.strip() for key in listed.split(",") if key.strip()]

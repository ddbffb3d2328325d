"""One file from a server, whole or not at all."""

import gzip
import logging
import netrc
import os
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path
from time import monotonic, sleep
from urllib.parse import urlsplit

import requests
import urllib3

from cmnmf_cli import __version__
from cmnmf_cli.errors import InputError
from cmnmf_cli.execution.progress import progress
from cmnmf_cli.formats.results.ledger import key_of
from cmnmf_cli.pipeline.addresses import Address

log = logging.getLogger(__name__)

MEGABYTE = 1_000_000
MOST_BYTES = 5_000 * MEGABYTE  # the largest that is recommended, BioGRID's, is under 200 MB
CONNECT_SECONDS = 20
SILENT_SECONDS = 60
MOST_SECONDS = 2 * 3600  # so that a trickle cannot hold the lock until the next cron job
PAUSES = (1, 4, 15, 60, 240, 600)  # the least seconds before each further attempt
# Most trouble that may pass gets the first of those. A server that asks us to wait gets them all.
SHORT_PAUSES = 2
MOST_WAITING_SECONDS = 3600
MOST_REDIRECTS = 30
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
_NETWORK_ERRORS = (requests.RequestException, urllib3.exceptions.HTTPError)


@dataclass(frozen=True)
class Fetched:
    """What a server told of a file that it sent.

    `conditions` are the headers that ask whether this version is still the server's. They hold only
    for the address at the end of the redirects, whose digest is `served_by` (RFC 9110, 15.4).
    `is_proven_whole` is false if only the closing of the connection marked the end.
    """

    conditions: dict[str, str]
    served_by: str
    is_proven_whole: bool


class _Failure(Exception):
    """A failed attempt. `asked_pause` is in seconds, and None unless the server bids us wait."""

    def __init__(self, cause: str, may_pass: bool = False, asked_pause: int | None = None) -> None:
        super().__init__(cause)
        self.may_pass = may_pass
        self.asked_pause = asked_pause


def fetch(address: Address, target: Path, ours: Fetched | None) -> Fetched | None:
    """Write the file to `target`; or return None, if the server's is still the one that is ours."""
    pauses: list[int] = []
    while True:
        try:
            return _attempt(address, target, ours)
        except _Failure as failure:
            most_pauses = SHORT_PAUSES if failure.asked_pause is None else len(PAUSES)
            if not failure.may_pass or len(pauses) >= most_pauses:
                # The library's own error may hold a key, so it is not chained.
                raise InputError(f"{address}: {failure}") from None
            pauses.append(max(PAUSES[len(pauses)], failure.asked_pause or 0))
            if sum(pauses) > MOST_WAITING_SECONDS:
                wait = f"asks us to wait for more than {MOST_WAITING_SECONDS // 60} minutes"
                raise InputError(f"{address}: {failure}, and {wait}") from None
            log.info("%s: %s; trying again in %d s", address, failure, pauses[-1])
            sleep(pauses[-1])


def _attempt(address: Address, target: Path, ours: Fetched | None) -> Fetched | None:
    try:
        with requests.Session() as session, _follow(session, address, ours) as answer:
            served_by = key_of(Address(answer.url).without_login)
            if ours and answer.status_code == HTTPStatus.NOT_MODIFIED:
                return None
            _check_status(answer)
            _save(answer, address, target)
    except _NETWORK_ERRORS as error:
        raise _explained(error) from None
    was_encoded = _undo_encoding(answer, target)
    validators = {"If-None-Match": "ETag", "If-Modified-Since": "Last-Modified"}
    return Fetched(
        {ask: answer.headers[told] for ask, told in validators.items() if told in answer.headers},
        served_by,
        is_proven_whole=_length(answer) is not None or answer.raw.chunked or was_encoded,
    )


def _follow(session: requests.Session, address: Address, ours: Fetched | None) -> requests.Response:
    """The answer at the end of the redirects. The library would send each the same headers."""
    url = str(requests.Request("GET", address.whole).prepare().url)
    for _ in range(MOST_REDIRECTS + 1):
        # Asking for the bytes as they are keeps the checksum that of the provider's file.
        headers = {"User-Agent": f"cmnmf/{__version__}", "Accept-Encoding": "identity"}
        if ours and ours.served_by == key_of(Address(url).without_login):
            headers |= ours.conditions
        answer = session.get(
            url,
            headers=headers,
            auth=_login(session, url, address) or _no_login,
            stream=True,
            timeout=(CONNECT_SECONDS, SILENT_SECONDS),
            allow_redirects=False,
        )
        if answer.next is None:
            return answer
        answer.close()
        url = str(answer.next.url)
    raise _Failure("the server redirects without end")


def _login(session: requests.Session, url: str, address: Address) -> tuple[str, str] | None:
    """That of the address, for its own server; else that which ~/.netrc has for this very host."""
    addresses = [url] if session.should_strip_auth(address.whole, url) else [url, address.whole]
    for login in map(requests.utils.get_auth_from_url, addresses):
        if any(login):
            return login
    with suppress(OSError, UnicodeError, netrc.NetrcParseError):
        hosts = netrc.netrc(os.environ.get("NETRC") or Path.home() / ".netrc").hosts
        if entry := hosts.get(urlsplit(url).hostname or ""):
            user, account, password = entry
            return user or account or "", password or ""
    return None


def _no_login(request: requests.PreparedRequest) -> requests.PreparedRequest:
    """Given no login at all, the library would send the `default` of ~/.netrc to any server."""
    return request


def _check_status(answer: requests.Response) -> None:
    if answer.status_code == HTTPStatus.OK:
        return
    asked_pause = _asked_pause(answer)
    if asked_pause is None and answer.status_code == HTTPStatus.TOO_MANY_REQUESTS:
        asked_pause = 0
    cause = f"the server answered {answer.status_code} {answer.reason}".strip()
    raise _Failure(cause, answer.status_code in PASSING_STATUSES, asked_pause)


def _asked_pause(answer: requests.Response) -> int | None:
    """Retry-After holds seconds, or a date by the server's own clock."""
    asked = answer.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return int(asked)
    then = _date_in(asked)
    now = _date_in(answer.headers.get("Date", "")) or datetime.now(UTC)
    return max(round((then - now).total_seconds()), 0) if then else None


def _date_in(header: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(header)
    except ValueError:
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)


def _undo_encoding(answer: requests.Response, file: Path) -> bool:
    """Unpack what a server has compressed unasked. Some say so of any .gz file, which stays."""
    encoding = answer.headers.get("Content-Encoding", "").lower()
    with file.open("rb") as start:
        is_gzip = start.read(2) == b"\x1f\x8b"
    if "gzip" not in encoding or not is_gzip or file.suffix in (".gz", ".bgz"):
        return False
    encoded = file.rename(file.with_name(f"{file.name}.encoded"))
    try:
        with gzip.open(encoded) as packed, file.open("wb") as plain:
            while block := packed.read(MEGABYTE):
                plain.write(block)
                _check_size(plain.tell())
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise _Failure("the download was cut", may_pass=True) from None
    finally:
        encoded.unlink()
    return True


def _length(answer: requests.Response) -> int | None:
    declared = answer.headers.get("Content-Length", "")
    return int(declared) if declared.isdecimal() else None


def _save(answer: requests.Response, address: Address, target: Path) -> None:
    length = _length(answer)
    _check_size(length or 0)
    log.info("Fetching %s%s", address, f" ({length / MEGABYTE:,.1f} MB)" if length else "")
    megabytes = length // MEGABYTE if length else None
    deadline = monotonic() + MOST_SECONDS
    received = shown = 0
    with target.open("wb") as file, progress(f"MB of {address.file_name}", megabytes) as step:
        while block := answer.raw.read1(MEGABYTE, decode_content=False):
            received += len(block)
            _check_size(received)
            if monotonic() > deadline:
                raise _Failure(f"the download took more than {MOST_SECONDS // 60} minutes")
            file.write(block)
            if received // MEGABYTE > shown:
                shown += 1
                step()
    if length is not None and received < length:
        raise _Failure("the download was cut", may_pass=True)


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise _Failure(
            f"is larger than the limit of {MOST_BYTES // MEGABYTE:,} MB for a download; if that is "
            "right, fetch it yourself and give its path"
        )


def _explained(error: BaseException) -> _Failure:
    """The cause in our own words, as the library's repeat the address."""
    chain = list(_causes(error))

    def is_from(*kinds: type) -> bool:
        return any(isinstance(link, kinds) for link in chain)

    reasons = [link.strerror for link in chain if isinstance(link, OSError) and link.strerror]
    reason = f" ({reasons[-1]})" if reasons else ""
    if is_from(requests.exceptions.ProxyError):
        return _Failure(f"the proxy cannot be reached, or refuses{reason}", may_pass=True)
    if is_from(requests.exceptions.SSLError):
        advice = "REQUESTS_CA_BUNDLE can name your site's certificates"
        return _Failure(f"no secure connection{reason}; {advice}")
    if is_from(TimeoutError):
        return _Failure("the server did not answer in time", may_pass=True)
    if is_from(requests.ConnectionError):
        return _Failure(f"cannot reach the server{reason}", may_pass=True)
    if is_from(urllib3.exceptions.ProtocolError, urllib3.exceptions.SSLError):
        return _Failure("the download was cut", may_pass=True)
    return _Failure(f"it, its redirect or the proxy is no usable address ({type(error).__name__})")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__

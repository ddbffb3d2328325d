"""The files that a pipeline has fetched or unpacked, kept from one run to the next.

Each address has a shelf, with a folder for each version. A new version may be whole and still be
wrong, so the last good one stays until a run has succeeded with the new.
"""

import logging
import shutil
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

from cmnmf_cli.errors import InputError
from cmnmf_cli.formats.results.ledger import key_of
from cmnmf_cli.formats.results.record import FORMAT, Record, read_own_yaml, write_yaml
from cmnmf_cli.formats.text.output import publish, staging
from cmnmf_cli.formats.text.source import JSON, OBO, Source
from cmnmf_cli.pipeline import archives
from cmnmf_cli.pipeline.addresses import Address, safe_name
from cmnmf_cli.pipeline.locations import Location

log = logging.getLogger(__name__)

INDEX = "versions.yaml"
DIGITS = 12  # of a digest in the name of a folder
COMPRESSED = (".gz", ".bgz", ".zip")


@dataclass(frozen=True)
class Obtained:
    """A plain file, what messages are to call it, and what a result records of its origin."""

    path: Path
    name: str
    origin: Record


class Shelf:
    """The `good` version of one file, and a `newer` one that no run has succeeded with yet."""

    def __init__(self, root: Path, file: Path | Address) -> None:
        is_remote = isinstance(file, Address)
        self.file_name = file.file_name if isinstance(file, Address) else safe_name(file.name)
        identity = file.without_login if isinstance(file, Address) else str(file.resolve())
        self.folder = root / f"{self.file_name}-{key_of(identity)[:DIGITS]}"
        index = read_own_yaml(self.folder / INDEX) if is_remote else {}
        self.good = self._if_whole(index.get("good"))
        self.newer = self._if_whole(index.get("newer"))

    def folder_of(self, sha256: str) -> Path:
        return self.folder / sha256[:DIGITS]

    def path_of(self, version: Record) -> Path:
        return self.folder_of(version["sha256"]) / self.file_name

    def _if_whole(self, version: Record | None) -> Record | None:
        if version is None or not self.path_of(version).is_file():
            return None
        return version if Source(self.path_of(version)).sha256 == version["sha256"] else None

    def update(self, address: Address, force: bool) -> Record:
        """The version that the server has now."""
        from cmnmf_cli.pipeline.fetching import Fetched, fetch  # its library is slow to import

        known = self.newer or self.good
        ours = None
        # A copy that may have been cut must not be kept on the server's word that nothing is new.
        if known and known["address"] == str(address) and known["is_proven_whole"] and not force:
            served_by = known.get("served_by", key_of(address.without_login))
            ours = Fetched(known["conditions"], served_by, is_proven_whole=True)
        with staging(self.folder) as scratch:
            file = scratch / self.file_name
            fetched = fetch(address, file, ours)
            if fetched is None:
                assert known is not None
                return known
            sha256, has_checksum = _checked(file, address)
            now = datetime.now(UTC).isoformat(timespec="seconds")
            version = {"address": str(address), "fetched": now, "sha256": sha256} | vars(fetched)
            version["is_proven_whole"] = fetched.is_proven_whole or has_checksum
            if known and version | {"fetched": known["fetched"]} == known:
                return known
            self.folder_of(sha256).mkdir(exist_ok=True)
            publish(scratch, self.folder_of(sha256), (), self.file_name)
        self.newer = version
        self._write_index()
        return version

    def approve(self, version: Record) -> None:
        if version is self.newer:
            self.good, self.newer = version, None
            self._write_index()

    def _write_index(self) -> None:
        with staging(self.folder) as scratch:
            index = {"cmnmf_format": FORMAT, "good": self.good, "newer": self.newer}
            write_yaml(scratch / INDEX, index)
            publish(scratch, self.folder, (), INDEX)
        self.keep_only(version["sha256"] for version in (self.good, self.newer) if version)

    def keep_only(self, digests: Iterable[str]) -> None:
        kept = {self.folder_of(sha256) for sha256 in digests}
        for folder in self.folder.glob("*"):
            if folder.is_dir() and folder not in kept:
                shutil.rmtree(folder)


def _checked(file: Path, address: Address) -> tuple[str, bool]:
    """The digest of a download that is no error page, and whether its packing proves it whole."""
    source = Source(file, name=str(address))
    if zipfile.is_zipfile(file):  # a zip's index is at its end
        return source.sha256, True
    next(source.chunks("a file of data", allow=(OBO, JSON)))
    return source.sha256, source.content_sha256() != source.sha256


class Downloads:
    """A pipeline's addresses and members of archives, as plain files under `root`.

    With a `mirror`, every address is taken from there, by the last part of its name.
    """

    def __init__(
        self, root: Path, offline: bool, mirror: Path | Address | None, force: bool
    ) -> None:
        self.root = root
        self.offline = offline
        self.mirror = mirror
        self.force = force
        self._used: dict[Address, tuple[Shelf, Record]] = {}

    def obtain(self, locations: list[Location]) -> dict[Location, Obtained]:
        addresses = [place.file for place in locations if isinstance(place.file, Address)]
        if self.mirror:
            _refuse_namesakes(addresses)
        obtained = {location: self._obtain(location) for location in locations}
        if self._used and not self.offline:
            unchanged = sum(version is shelf.good for shelf, version in self._used.values())
            log.info("Downloads: %d new, %d unchanged", len(self._used) - unchanged, unchanged)
        return obtained

    def warn_of_unproven(self) -> None:
        for shelf, version in self._used.values():
            if version is not shelf.good and not version["is_proven_whole"]:
                log.warning(
                    "%s: the server did not say how long it is, so it may be cut; every run "
                    "fetches it again",
                    version["address"],
                )

    def approve(self) -> None:
        """A run has succeeded with these versions, so the earlier ones can go."""
        for shelf, version in self._used.values():
            shelf.approve(version)

    def _obtain(self, location: Location) -> Obtained:
        file = location.file
        if isinstance(file, Address) and isinstance(self.mirror, Path):
            file = self.mirror / file.file_name
        if isinstance(file, Address):
            shelf, version = self._version_of(file)
            origin = {"address": version["address"], "fetched": version["fetched"]}
            whole = Obtained(shelf.path_of(version), version["address"], origin)
            sha256 = version["sha256"]
        else:
            shelf = Shelf(self.root, file)
            whole = Obtained(file, str(file), {})
            sha256 = Source(file).sha256
            shelf.keep_only([sha256])
        if location.member:
            return _member_of(whole, sha256, location, shelf.folder_of(sha256))
        if location.name:
            return _renamed(whole, location.name, shelf.folder_of(sha256))
        return whole

    def _version_of(self, address: Address) -> tuple[Shelf, Record]:
        if address not in self._used:
            shelf = Shelf(self.root, address)
            version = (shelf.good or shelf.newer) if self.offline else self._update(shelf, address)
            if version is None:
                raise InputError(
                    f"{address}: there is no copy in {self.root}; run once without --offline"
                )
            self._used[address] = shelf, version
        return self._used[address]

    def _update(self, shelf: Shelf, address: Address) -> Record:
        if isinstance(self.mirror, Address):
            address = self.mirror.joined(address.last_part)
        try:
            return shelf.update(address, self.force)
        except InputError as error:
            if shelf.good is None:
                raise
            raise InputError(f"{error}; --offline uses the last good copy") from None


def _refuse_namesakes(addresses: list[Address]) -> None:
    by_name: dict[str, Address] = {}
    for address in addresses:
        other = by_name.setdefault(address.file_name, address)
        if other != address:
            raise InputError(
                f"{other} and {address} end in the same name, so a mirror cannot tell them apart; "
                "write the mirror's addresses into the pipeline file"
            )


def _member_of(archive: Obtained, sha256: str, location: Location, folder: Path) -> Obtained:
    member = archives.find_member(archive.path, location.member, archive.name)
    file_name = _named(safe_name(PurePosixPath(member).name), location.name)
    path = folder / key_of(member)[:DIGITS] / file_name
    if not path.is_file():
        log.info("Unpacking %s", member)
        with staging(path.parent) as scratch:
            archives.extract(archive.path, member, scratch / file_name, archive.name)
            publish(scratch, path.parent, (), file_name)
    origin = archive.origin | {"member": member, "archive_sha256": sha256}
    return Obtained(path, f"{member} in {archive.name}", origin)


def _renamed(file: Obtained, name: str, folder: Path) -> Obtained:
    link = folder / "named" / _named(file.path.name, name)
    if link.resolve() != file.path.resolve():
        link.parent.mkdir(parents=True, exist_ok=True)
        link.unlink(missing_ok=True)
        link.symlink_to(file.path.resolve())
    return Obtained(link, file.name, file.origin)


def _named(file_name: str, name: str) -> str:
    """The user's name for a file, with the endings that tell its kind, as .csv.gz does."""
    if not name:
        return file_name
    endings = Path(file_name).suffixes
    is_compressed = file_name.endswith(COMPRESSED)
    return name + "".join(endings[-2:] if is_compressed else endings[-1:])

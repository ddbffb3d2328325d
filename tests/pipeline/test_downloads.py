"""Addresses and members of archives as the inputs of a pipeline."""

import base64
import gzip
import hashlib
import shutil
import socket
import threading
import zipfile
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from pathlib import Path

import pytest
import yaml
from helpers import cmnmf, modules_in, refused, rows, snapshot, write
from pipelines import release, write_pipeline
from server import Server
from sources import PIPELINE, write_sources

from cmnmf_cli.pipeline import archives, fetching

RUN = ("run", "pipeline.yaml", "--out", "out")
GENES = "genes.tsv.gz"
PAGE = b"<!DOCTYPE html><html>Down for maintenance</html>"


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The pauses between attempts, which are noted and not waited for."""
    noted = []
    monkeypatch.setattr(fetching, "sleep", noted.append)
    return noted


def name_input(annotations):
    section = f"build-matrices:\n  annotations: {annotations}\n  ontology: terms.obo\n"
    write("pipeline.yaml", section + "factorize: {k: 12}")


def publish(**options):
    return release(**options).replace(f"served/{GENES}")


@pytest.fixture
def address(server):
    write_pipeline()
    publish()
    name_input(f"{server.address}/{GENES}")
    return f"{server.address}/{GENES}"


@pytest.fixture
def first(address):
    cmnmf(*RUN)
    return snapshot("out")


def latest():
    return Path("out/latest").resolve().name


def recorded_inputs():
    return yaml.safe_load(Path("out/latest/stages.yaml").read_text())["inputs"]


def test_a_download_gives_what_the_file_gives_and_is_recorded(first, address):
    name_input(f"served/{GENES}")
    cmnmf("run", "pipeline.yaml", "--out", "local")
    assert modules_in("out/latest") == modules_in("local/latest")
    entry = recorded_inputs()[0]
    digest = hashlib.sha256(Path("served", GENES).read_bytes()).hexdigest()
    assert (entry["name"], entry["address"], entry["sha256"]) == (GENES, address, digest)
    assert datetime.fromisoformat(entry["fetched"]) <= datetime.now(UTC)


def test_only_a_changed_file_is_fetched_again_and_one_copy_is_kept(first, server):
    assert "Nothing has changed" in cmnmf(*RUN).stderr
    assert (server.statuses, snapshot("out")) == ([200, 304], first)
    new = publish(seed=1).read_bytes()
    cmnmf(*RUN)
    assert latest() == "002"
    assert [copy.read_bytes() for copy in Path("out/downloads").rglob(GENES)] == [new]


def test_a_server_with_only_dates_is_asked_by_date(address, server):
    date = "Tue, 01 Sep 2026 10:00:00 GMT"
    server.mishaps[GENES] = [lambda to, content: to.answer(200, content, Last_Modified=date)]
    cmnmf(*RUN)
    cmnmf(*RUN)
    assert server.requests[1][1]["If-Modified-Since"] == date


def test_a_server_that_always_sends_the_same_file_changes_nothing(address, server):
    server.mishaps[GENES] = [lambda to, content: to.answer(200, content)] * 2
    cmnmf(*RUN)
    before = snapshot("out")
    cmnmf(*RUN)
    assert (server.statuses, snapshot("out")) == ([200, 200], before)


def test_a_damaged_copy_is_fetched_again(first, server):
    [copy] = Path("out/downloads").rglob(GENES)
    copy.write_bytes(b"damaged")
    assert "Nothing has changed" in cmnmf(*RUN).stderr
    assert server.statuses == [200, 200]


def silent(*_):
    threading.Event().wait(0.5)


FAILURES = {
    "cut": (lambda to, c: to.answer(200, c[:-99], Content_Length=len(c)), "was cut", 3),
    "cut chunks": (
        lambda to, c: to.answer(200, b"ff\r\nab", Content_Length=None, Transfer_Encoding="chunked"),
        "was cut",
        3,
    ),
    "cut unsaid": (lambda to, c: to.answer(200, c[:-99], Content_Length=None), "truncated", 1),
    "error page": (lambda to, c: to.answer(200, PAGE), "an HTML page", 1),
    "empty": (lambda to, c: to.answer(200), "is empty", 1),
    "gone": (lambda to, c: to.answer(404, PAGE), "404 Not Found", 1),
    "part": (lambda to, c: to.answer(206, c[:9]), "206", 1),
    "busy": (lambda to, c: to.answer(503), "503", 3),
    "hung up": (lambda to, c: None, "cannot reach the server", 3),
    "silent": (silent, "did not answer in time", 3),
    "huge": (lambda to, c: to.answer(200, Content_Length=10**13), "larger than the limit", 1),
    "endless": (
        lambda to, c: to.answer(200, b"a\n" * 10**5, Content_Length=None),
        "larger than the limit",
        1,
    ),
    "loop": (lambda to, c: to.answer(302, Location=f"/{GENES}"), "redirects without end", 31),
}


def test_each_failure_names_address_and_cause_and_loses_nothing(
    first, address, server, monkeypatch
):
    monkeypatch.setattr(fetching, "MOST_BYTES", 10**5)
    publish(seed=1)
    for name, (mishap, cause, attempts) in FAILURES.items():
        monkeypatch.setattr(fetching, "SILENT_SECONDS", 0.05 if name == "silent" else 60)
        server.mishaps[GENES] = [mishap] * 40
        error = refused(*RUN)
        assert error.startswith(f"error: {address}: "), name
        assert cause in error, name
        assert snapshot("out") == first, name
        assert name == "silent" or 40 - len(server.mishaps[GENES]) == attempts, name
    assert "Nothing has changed" in cmnmf(*RUN, "--offline").stderr


def test_a_trickle_is_given_up(address, monkeypatch):
    monkeypatch.setattr(fetching, "MOST_SECONDS", -1)
    assert "the download took more than" in refused(*RUN)


def test_passing_trouble_is_waited_out(address, server, pauses):
    server.mishaps[GENES] = [lambda to, c: to.answer(429, Retry_After=7), FAILURES["cut"][0]]
    cmnmf(*RUN)
    assert (pauses, latest()) == ([7, 4], "001")


def test_a_server_that_bids_us_wait_gets_minutes(address, server, pauses):
    server.mishaps[GENES] = [lambda to, c: to.answer(429)] * 5
    cmnmf(*RUN)
    assert sum(pauses) > 300


def test_retry_after_may_be_a_date_and_may_ask_too_much(address, server, pauses):
    def come_back_in(minutes):
        date = format_datetime(datetime.now(UTC) + timedelta(minutes=minutes), usegmt=True)
        return [lambda to, c: to.answer(503, Retry_After=date)]

    server.mishaps[GENES] = come_back_in(90)
    assert "asks us to wait for more than 60 minutes" in refused(*RUN)
    server.mishaps[GENES] = come_back_in(10)
    cmnmf(*RUN)
    assert pauses == [pytest.approx(600, abs=30)]


def test_a_dead_server(address):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        dead = f"http://127.0.0.1:{ours.getsockname()[1]}/{GENES}"
        name_input(dead)
        assert refused(*RUN) == f"error: {dead}: cannot reach the server (Connection refused)"


def test_a_whole_download_that_fails_the_run_does_not_replace_the_last_good_one(first, server):
    publish(genes=60)
    assert "has lost more than 20%" in refused(*RUN)
    assert "Nothing has changed" in cmnmf(*RUN, "--offline").stderr
    cmnmf(*RUN, "--allow-shrink")
    assert (server.statuses, latest()) == ([200, 200, 304], "002")


def test_a_download_of_unproven_length_that_fails_the_run_is_fetched_again(first, server):
    tag = f'"{hashlib.sha256(publish(seed=1).read_bytes()).hexdigest()}"'
    start = b"gene_id\tterm\ng1\tXP:0000100\ng2\tXP:0000101\n"
    server.mishaps[GENES] = [lambda to, c: to.answer(200, start, Content_Length=None, ETag=tag)]
    refused(*RUN)
    cmnmf(*RUN)
    assert latest() == "002"


def test_a_copy_that_may_be_cut_is_named_in_the_mail_and_fetched_again(address, server):
    whole = gzip.decompress(Path("served", GENES).read_bytes())
    write("served/genes.tsv", whole)
    name_input(f"{server.address}/genes.tsv")
    tag, cut = f'"{hashlib.sha256(whole).hexdigest()}"', whole[: whole.index(b"g110\t")]
    server.mishaps["genes.tsv"] = [lambda to, c: to.answer(200, cut, Content_Length=None, ETag=tag)]
    assert "it may be cut" in cmnmf(*RUN, "--quiet").stderr
    assert cmnmf(*RUN, "--quiet").stderr == ""
    assert len(set().union(*modules_in("out/latest").values())) == 120
    cmnmf(*RUN)
    assert server.statuses == [200, 200, 304]


def test_force_fetches_again(first, server):
    cmnmf(*RUN, "--force")
    assert server.statuses == [200, 200]


def test_conditions_go_only_to_the_file_that_gave_them(address, server):
    def moved_to(name):
        server.mishaps["newest.gz"] = [lambda to, c: to.answer(302, Location=f"/{name}")]
        cmnmf(*RUN)
        return [headers["If-None-Match"] is not None for _, headers in server.requests[-2:]]

    name_input(f"{server.address}/newest.gz")
    shutil.copy(f"served/{GENES}", "served/next.gz")
    moved_to(GENES)
    assert moved_to(GENES) == [False, True]
    assert moved_to("next.gz") == [False, False]


@pytest.mark.parametrize(
    ("login", "netrc", "sent"),
    [
        ("ann:own@", "machine 127.0.0.1 login bob password other", b"ann:own"),
        ("", "machine 127.0.0.1 login bob password other", b"bob:other"),
        ("", "default login bob password everywhere", None),
    ],
)
def test_netrc_serves_its_own_host_and_yields_to_the_address(
    address, server, monkeypatch, login, netrc, sent
):
    monkeypatch.setenv("NETRC", str(write("netrc", netrc).resolve()))
    name_input(f"http://{login}{server.host}/moved.gz")
    server.mishaps["moved.gz"] = [lambda to, c: to.answer(302, Location=f"/{GENES}")]
    cmnmf(*RUN)
    header = sent and "Basic " + base64.b64encode(sent).decode()
    assert [headers["Authorization"] for _, headers in server.requests] == [header] * 2


@pytest.mark.parametrize("name", ["all.zip", GENES])
def test_a_server_may_compress_unasked_or_only_say_so(address, server, name):
    with zipfile.ZipFile("served/all.zip", "w") as archive:
        archive.write(f"served/{GENES}", GENES)
        archive.writestr("README", "other")
    encode = gzip.compress if name == "all.zip" else bytes
    server.mishaps[name] = [lambda to, c: to.answer(200, encode(c), Content_Encoding="gzip")]
    if name == "all.zip":
        name_input(f"{{file: '{server.address}/all.zip', member: 'genes*'}}")
    cmnmf(*RUN)
    served = Path("served", GENES).read_bytes()
    assert recorded_inputs()[0]["sha256"] == hashlib.sha256(served).hexdigest()


def test_offline_asks_nobody(address, server):
    assert "run once without --offline" in refused(*RUN, "--offline")
    cmnmf(*RUN)
    cmnmf(*RUN, "--offline", "--force")
    assert (len(server.requests), latest()) == (1, "002")


def test_a_password_reaches_its_server_and_nothing_else(address, server):
    name_input(f"http://ann:s3cret%2F@{server.host}/moved?format=tsv&accessKey=t0ken")
    with Server("served") as other:
        moved = [lambda to, c: to.answer(302, Location=f"{other.address}/{GENES}")]
        server.mishaps["moved"] = moved
        notices = cmnmf(*RUN).stderr + cmnmf(*RUN, code=1).stderr
    path, headers = server.requests[0]
    assert path.endswith("accessKey=t0ken")
    assert headers["Authorization"] == "Basic " + base64.b64encode(b"ann:s3cret/").decode()
    assert "Authorization" not in other.requests[0][1]
    assert recorded_inputs()[0]["address"] == f"{server.address}/moved?format=tsv&accessKey=***"
    written = b"".join(bytes(path) + content for path, (_, content) in snapshot("out").items())
    for secret in b"s3cret", b"t0ken":
        assert secret not in written + notices.encode()


def test_a_proxy_is_used(address, server, monkeypatch):
    with Server("served") as proxy:
        monkeypatch.setenv("http_proxy", proxy.address)
        cmnmf(*RUN)
    assert ([path for path, _ in proxy.requests], server.requests) == ([address], [])


def test_a_mirror_may_be_a_server_or_a_folder(address, server):
    name_input(f"{server.address}/deep/{GENES}")
    with Server("served") as mirror:
        cmnmf(*RUN, "--mirror", f"{mirror.address}/copies/")
    assert ([path for path, _ in mirror.requests], server.requests) == ([f"/copies/{GENES}"], [])
    assert recorded_inputs()[0]["address"] == f"{mirror.address}/copies/{GENES}"
    for options in ["--offline"], ["--mirror", "served"]:
        assert "Nothing has changed" in cmnmf(*RUN, *options).stderr
    assert server.requests == []
    with Path("pipeline.yaml").open("a") as file:
        file.write(f"\nevaluate: {{reference: '{address}'}}")
    assert "a mirror cannot tell them apart" in refused(*RUN, "--mirror", "served")


def write_archive(release_name):
    with zipfile.ZipFile("served/all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write("net.tsv", f"../species/Homo_sapiens-{release_name}.tab.txt")
        archive.writestr(f"species/Mus_musculus-{release_name}.tab.txt", "other")


@pytest.mark.parametrize("remote", [True, False])
def test_a_member_of_an_archive_under_a_name_that_outlasts_its_release(server, remote):
    write_sources()
    write_archive("4.4")
    archive = f"{server.address}/all.zip" if remote else "served/all.zip"
    network = f"network: {{file: '{archive}', member: 'Homo_*', name: net}}"
    write("pipeline.yaml", PIPELINE.replace("network: net.tsv", network))
    cmnmf(*RUN)
    sources = {row["source"] for row in rows(Path("out/latest/phenotypes.tsv"))}
    assert sources == {"human", "mouse", "net"}
    [entry] = [entry for entry in recorded_inputs() if "member" in entry]
    assert entry["member"] == "../species/Homo_sapiens-4.4.tab.txt"
    write_archive("5.0")
    assert "Nothing has changed" in cmnmf(*RUN).stderr
    assert len(list(Path("out/downloads").rglob("net.txt"))) == 1


def test_a_name_alone_renames_a_file(address):
    with Path("pipeline.yaml").open("a") as file:
        file.write("\nevaluate: {reference: [truth.gmt, {file: truth.gmt, name: known}]}")
    cmnmf(*RUN)
    scores = rows(Path("out/latest/scores.tsv"))
    assert [row["reference"] for row in scores] == ["truth.gmt", "known.gmt"]


def test_a_member_that_cannot_be_had(address, monkeypatch):
    write("net.tsv", "a\tb\n" * 100)
    write_archive("4.4")
    shutil.copy("served/all.zip", "all.zip")
    write("cut.zip", Path("all.zip").read_bytes()[:-40])
    monkeypatch.setattr(archives, "MOST_BYTES", 99)
    for given, cause in (
        ("{file: all.zip, member: 'Danio*'}", "all.zip: has no member like Danio*, among"),
        ("{file: all.zip, member: '*.txt'}", "all.zip: has 2 members like *.txt"),
        ("{file: all.zip, member: 'Homo*'}", "is larger than the limit"),
        ("{file: cut.zip, member: 'Homo*'}", "no whole zip archive"),
        ("all.zip", "{file: ARCHIVE, member: FILE}"),
    ):
        name_input(given)
        assert cause in refused(*RUN)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("ftp://ann:s3cret@HOST/a", "only http and https"),
        ("http://ann:s3cret/x@HOST/a", "write / as %2F"),
        ("http://HOST/a.zip#b", "{file: ADDRESS, member: PATTERN}"),
        ("{member: a}", "needs 'file'"),
        ("{file: a, membre: b}", "did you mean 'member'"),
        ("{file: a, name: ../b}", "cannot name a file"),
        ("[http://ann:s3cret@HOST/a]", "must be a file name"),
        ("a\n  matches: http://HOST/a", "must be a plain path"),
    ],
)
def test_a_wrong_input_is_refused_before_any_work(server, given, cause):
    name_input(given.replace("HOST", server.host))
    error = refused(*RUN)
    assert cause in error
    assert "s3cret" not in error
    assert (server.requests, Path("out").exists()) == ([], False)

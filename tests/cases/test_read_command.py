"""`epidash read` and `POST /api/v1/read`."""

import io
import json
import math
from pathlib import Path

import pytest

from epidash.cases.limits import MAX_BYTES
from epidash.cli import main
from tests.cases.public import SHARED, needs_shared

REGIONS = b"date,region,cumulative\n2020-03-01,A,4\n2020-03-04,A,13\n2020-03-05,A,12\n2020-03-01,B,1\n"


@needs_shared
def test_every_real_sample_sums_to_its_total(capsys):
    samples = json.loads((SHARED / "formats.json").read_text(encoding="utf-8"))
    totals = []
    for sample in samples:
        assert main(["read", str(SHARED / sample["file"]), *sample["args"]]) == 0
        totals.append(math.fsum(float(row.split(",")[1]) for row in capsys.readouterr().out.split()[1:]))
    assert totals == pytest.approx([sample["total"] for sample in samples], rel=0, abs=1e-5)


def assert_reads_as_indexed(folder, client, capsys):
    """On the command line and by the route alike."""
    for entry in json.loads((folder / "index.json").read_text(encoding="utf-8")):
        path, args = folder / entry["file"], entry["args"]
        status = main(["read", str(path), *args])
        rows = [row.split(",") for row in capsys.readouterr().out.split()[1:]]
        query = [(flag[2:].replace("-", "_"), value) for flag, value in zip(args[::2], args[1::2], strict=True)]
        reply = client.post("/api/v1/read", query_string=query, data=path.read_bytes()).json
        if entry.get("asks"):
            assert status == 2 and reply["question"], entry
            continue
        assert (status, rows[0][0], reply["dates"][0]) == (0, entry["first"], entry["first"]), entry
        totals = [math.fsum(float(row[1]) for row in rows), math.fsum(reply["cases"])]
        assert totals == pytest.approx([entry["total"]] * 2, rel=0, abs=1e-5), entry


def test_a_saved_file_of_each_kind(client, capsys):
    assert_reads_as_indexed(Path(__file__).parents[1] / "fixtures" / "cases", client, capsys)


@needs_shared
def test_real_surveillance_files(client, capsys):
    assert_reads_as_indexed(SHARED / "surveillance", client, capsys)


def test_the_route_names_the_days_without_a_report(client):
    reply = client.post("/api/v1/read?hidden=skip", data=b"date,n\n2020-03-01,9\n2020-03-02,<5\n2020-03-04,6\n").json
    assert (reply["cases"], reply["unreported"]) == ([9, 0, 0, 6], ["2020-03-02", "2020-03-03"])


def test_the_command_prints_days_or_the_choices(tmp_path, capsys):
    path = tmp_path / "cases.csv"
    path.write_bytes(REGIONS)
    assert main(["read", str(path)]) == 2
    assert "region=A; region=B. Choose with --where." in capsys.readouterr().err
    assert main(["read", str(path), "--where", "region=A"]) == 0
    out, err = capsys.readouterr()
    assert out == "date,cases\n2020-03-01,4\n2020-03-02,3\n2020-03-03,3\n2020-03-04,3\n2020-03-05,-1\n"
    assert "a running total" in err and "12 cases on 5 days" in err
    assert main(["read", str(path), "--where", "region"]) == 2
    assert main(["read", str(tmp_path / "absent.csv")]) == 2


def test_the_route_asks_and_then_answers(client):
    asked = client.post("/api/v1/read", data=REGIONS).json
    assert "region" in asked["question"] and asked["preview"][0] == ["date", "region", "cumulative"]
    assert asked["decisions"][-1]["value"] is None and ["B", "B"] in asked["decisions"][-1]["options"]
    assert client.post("/api/v1/read?where=region=A", data=REGIONS).json["cases"] == [4, 3, 3, 3, -1]


def test_the_route_refuses(client):
    assert client.post("/api/v1/read", data=b"1" * (MAX_BYTES + 1)).status_code == 413
    assert client.post("/api/v1/read", data={"file": (io.BytesIO(REGIONS), "a.csv")}).status_code == 400
    assert client.post("/api/v1/read?colum=a", data=REGIONS).json["error"]["field"] == "colum"
    refused = client.post("/api/v1/read", data=b"no dates here")
    assert (refused.status_code, refused.json["error"]["field"]) == (422, "file")

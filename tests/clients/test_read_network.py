"""A site table and its folder of antenna files, read by the Python client through a real service."""

import json

import numpy as np
import pytest

from harness.calls import call, ula
from mimocorr import Client, Refusal, ResultWarning
from service.routes.examples import MSI


def table(*antennas):
    rows = (f"S{k},{300 * k},0,{90 * k},{name},x\n" for k, name in enumerate(antennas))
    return ("cell,x,y,azimuth,antenna,vendor\n" + "".join(rows)).encode()


@pytest.fixture
def client(service):
    with Client(service.url) as connected:
        yield connected


@pytest.fixture
def folder(tmp_path):
    files = {"A 1.5.msi": 11, "A 1.5.pdf": 12, "low/B.PLN": 13, "high/B.PLN": 14, "../outside.msi": 15}
    for name, gain in files.items():
        (path := tmp_path / "antennas" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(MSI.replace("GAIN 15", f"GAIN {gain}"))
    return tmp_path / "antennas"


@pytest.mark.filterwarnings("ignore::mimocorr.ResultWarning")
def test_each_antenna_gets_its_file_and_the_result_goes_into_a_request(client, folder):
    network = client.read_network(table("a 1.5", "C:\\pat\\high\\b.pln", "a 1.5", "low/B"), folder, array=ula(4))
    assert [array["pattern"]["gain_dbi"] for array in network.arrays] == [11, 14, 13]
    assert [sector.array for sector in network.sectors] == [0, 1, 0, 2]
    assert (network.antennas[0], network.ignored_columns, network.origin) == ("a 1.5", ["vendor"], None)
    body = {"arrays": network.arrays, "scenario": {"type": "uma"}, "grid": {"step_m": 400}}
    found = client.coverage(sectors=network.sectors, **body)
    saved = json.loads(json.dumps(network.to_dict(), default=np.ndarray.tolist))
    assert found.geometry_db.tolist() == call("coverage", body | {"sectors": saved["sectors"]})["geometry_db"]


def test_every_missing_file_is_named_and_none_is_taken_from_outside_the_folder(client, folder):
    with pytest.raises(FileNotFoundError, match=r"no file for 'gone', '\.\./outside\.msi'"):
        client.read_network(table("gone", "A 1.5", "../outside.msi"), folder)
    with pytest.raises(FileNotFoundError, match="does not exist"):
        client.read_network(table("A 1.5"), folder / "other")
    with pytest.raises(ValueError, match=r"'B' could be any of 'high.B\.PLN', 'low.B\.PLN'"):
        client.read_network(table("B"), folder)
    with pytest.raises(ValueError, match=r"no antenna column among \['model'\]"):
        client.read_network(b"x,y,az,model\n0,0,0,B\n", folder)


def test_one_file_does_not_stand_for_the_same_name_in_two_folders(client, folder):
    (folder / "high/B.PLN").unlink()
    with pytest.raises(FileNotFoundError, match=r"no file for 'high/b\.pln';"):
        client.read_network(table("low/B.PLN", "high/b.pln"), folder)


def test_a_refusal_and_a_warning_name_their_file(client, folder):
    with pytest.warns(ResultWarning) as caught:
        network = client.read_network(table("A 1.5"), folder, frequency_mhz=900)
    assert any(str(each.message).startswith("frequency_chosen: 'A 1.5.msi': the nearest") for each in caught)
    assert len(network.warnings) == len(caught)
    (folder / "A 1.5.msi").write_text(MSI[:90])
    with pytest.raises(Refusal, match=r"file: 'A 1\.5\.msi': line"):
        client.read_network(table("A 1.5"), folder)


@pytest.mark.filterwarnings("ignore::mimocorr.ResultWarning")
def test_a_study_says_if_no_sector_follows_its_sweep(client):
    sectors = [{"x_m": 0, "y_m": 0, "mechanical_downtilt_deg": 3}]
    fields = {"array": ula(2), "scenario": {"type": "uma"}, "sectors": sectors, "drop": {"users": 2, "radius_m": 300}}
    found = client.study(drops=2, tilt="mechanical", downtilts_deg=[2, 8], **fields)
    assert "every downtilt gives the same rates" in found.warnings[-1].message

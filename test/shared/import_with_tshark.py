"""Puts RRC messages into capture files, has tshark decode them, and imports the result.

usage: import_with_tshark.py LTECSI SHARED
       import_with_tshark.py --write-fixtures    rewrites test/import/*.json from the *.txt there
"""
import csv
import json
import pathlib
import re
import struct
import subprocess
import sys
import tempfile

import yaml

OWN_MESSAGES = sorted(pathlib.Path("test/import").glob("*.txt"))
GSMTAP_CHANNELS = ["dl.ccch", "dl.dcch", "ul.ccch", "ul.dcch", "bcch.bch", "bcch.dl.sch"]
USER_DLT, IPV4, EXPORTED_PDU = 147, 228, 252
SUPPLIED = ["--fdd", "--bandwidth", "50", "--ports", "2"]
UNRELATED = bytes(range(255, -1, -1))


def mac_lte(number, rnti, channel, message):
    rnti_type = {"bcch.bch": 0, "bcch.dl.sch": 4}.get(channel, 3)
    if channel.endswith("dcch"):  # LCID 1, RLC AM, PDCP
        message = bytes([1, 0x80, number, number % 32]) + message + bytes(4)
    elif channel.endswith("ccch"):
        message = bytes(1) + message
    downlink = not channel.startswith("ul")
    return struct.pack(">4BHBHB", 1, downlink, rnti_type, 2, rnti, 3, rnti, 1) + message


def gsmtap(_number, _rnti, channel, message):
    subtype = GSMTAP_CHANNELS.index(channel)
    header = struct.pack(">4BH2BI4B", 2, 4, 13, 0, 0, 0, 0, 0, subtype, 0, 0, 0)
    udp = struct.pack(">4H", 4729, 4729, 24 + len(message), 0) + header + message
    addresses = bytes([127, 0, 0, 1] * 2)
    return struct.pack(">2B3H2BH", 0x45, 0, 20 + len(udp), 0, 0, 64, 17, 0) + addresses + udp


def exported_pdu(_number, _rnti, channel, message):
    return struct.pack(">2H20sI", 12, 20, f"lte-rrc.{channel}".encode(), 0) + message


def decode(link_type, frames, *options, user_protocol="mac-lte-framed"):
    with tempfile.NamedTemporaryFile() as capture:
        capture.write(struct.pack("<I2H4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link_type))
        for second, frame in enumerate(frames):
            capture.write(struct.pack("<4I", second, 0, len(frame), len(frame)) + frame)
        capture.flush()
        table = f'uat:user_dlts:"User 0 (DLT=147)","{user_protocol}","0","","0",""'
        command = ["tshark", "-n", "-r", capture.name, "-o", table, "-T", "json", *options]
        return subprocess.run(command, capture_output=True, check=True).stdout


def framed(framing, path):
    rows = [line.split() for line in path.read_text().splitlines() if not line.startswith("#")]
    return [framing(number, int(rnti), channel, bytes.fromhex(message))
            for number, (rnti, channel, message) in enumerate(rows)]


def ltecsi(*arguments, text):
    done = subprocess.run([sys.argv[1], *arguments, "-"], input=text, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def packets(text):
    """Splits the text itself, since a JSON library would lose the duplicate keys."""
    return [b"[" + packet + b"]" for packet in re.findall(rb"(?ms)^  \{$.*?^  \}", text)]


def write_fixtures():
    def cut(value):
        members = []
        for key, inner in value:
            wanted = key.startswith(("lte-rrc.", "Item ")) or key in (
                "frame.number", "mac-lte.rnti", "per.bit_string_length", "_ws.malformed",
                "pdcp-lte.seq-num", "pdcp-lte.mac")
            inner = cut(inner) if isinstance(inner, list) else json.dumps(inner)
            if wanted or inner.startswith('{"'):
                members.append(f"{json.dumps(key)}:{inner}")
        return "{" + ",".join(members) + "}"

    for path in OWN_MESSAGES:
        decoded = json.loads(decode(USER_DLT, framed(mac_lte, path)), object_pairs_hook=list)
        path.with_suffix(".json").write_text("[\n" + ",\n".join(map(cut, decoded)) + "\n]\n")


def outcomes(text, n_frames):
    """The scenario after each frame, or None where there is none."""
    command = [sys.argv[1], "import", "-", *SUPPLIED, "--unchecked", "--until"]
    runs = (subprocess.run([*command, str(frame)], input=text, capture_output=True)
            for frame in range(1, n_frames + 1))
    return [yaml.load(run.stdout, yaml.CBaseLoader) for run in runs]


def check_fixtures():
    """What `make test` imports without tshark is what tshark gives, in each of its forms."""
    for path in OWN_MESSAGES:
        frames = framed(mac_lte, path)
        wanted = outcomes(path.with_suffix(".json").read_bytes(), len(frames))
        assert any(wanted), path
        for options in [], ["--no-duplicate-keys", "-x"]:
            decoded = decode(USER_DLT, frames, *options)
            assert outcomes(decoded, len(frames)) == wanted, (path, options)


def check_framings():
    path = pathlib.Path("test/import/aggregation.txt")
    fixture = path.with_suffix(".json").read_bytes()
    wanted = yaml.safe_load(ltecsi("import", *SUPPLIED, text=fixture))
    wanted["ues"][0].update(rnti=61, name="frames 2 to 6")  # these framings have no RNTI
    for link_type, framing in (IPV4, gsmtap), (EXPORTED_PDU, exported_pdu):
        frames = [each for frame in framed(framing, path) for each in (UNRELATED, frame)]
        decoded = decode(link_type, frames)
        assert yaml.safe_load(ltecsi("import", *SUPPLIED, text=decoded)) == wanted, framing


def check_cut_messages():
    """A message is applied whole or not at all, wherever it ends."""
    setup, whole = framed(mac_lte, pathlib.Path("test/import/aggregation.txt"))[:2]
    sizes = range(20, len(whole) - 1)
    # Each has an RLC sequence number of its own, or Wireshark would take it for a retransmission.
    frames = [whole[:13] + bytes([size]) + whole[14:size] for size in sizes]
    text = ltecsi("import", *SUPPLIED, text=decode(USER_DLT, [setup, *frames]))
    assert yaml.safe_load(text)["ues"][0]["name"] == "frame 1", text
    assert f"so are {len(sizes) - 16} more".encode() in text, text


def check_row(row, packet):
    # Where the message has no antenna info, any mode that has its aperiodic reports will do.
    mode = "4" if row["aperiodic"] == "rm31" else "3"
    text = ltecsi("import", "--fdd", "--bandwidth", "100", "--ports", "2",
                  "--transmission-mode", mode, text=packet)
    ltecsi("check", text=text)
    scenario = yaml.load(text, yaml.CBaseLoader)
    (ue,) = scenario["ues"]
    periodic = ue.get("cqi-ReportPeriodic", {})
    found = {
        "aperiodic": ue.get("cqi-ReportModeAperiodic", ""),
        "periodic": "setup" if periodic else "",
        "pucch_resource": periodic.get("cqi-PUCCH-ResourceIndex", ""),
        "cqi_pmi_index": periodic.get("cqi-pmi-ConfigIndex", ""),
        "format": periodic.get("cqi-FormatIndicatorPeriodic", ""),
        "ri_index": periodic.get("ri-ConfigIndex", ""),
        "simultaneous_ack": str("simultaneousAckNackAndCQI" in ue) if periodic else "",
        "alt_cqi": ue.get("altCQI-Table", ""),
    }
    assert found == {key: row[key] for key in found}, (row, found)
    assert row["tm"] in ("", "tm" + ue["transmissionMode"]), row

    assert ("drx-Config" in ue) == (b"onDurationTimer" in packet), row

    bits = ue.get("codebookSubsetRestriction", "")
    if "/" in row["codebook_subset"]:
        digits, length = row["codebook_subset"].split("/")
        assert bits == format(int(digits, 16), f"0{4 * len(digits)}b")[:int(length)], row
    else:
        sizes = {"": 0, "n2TxAntenna-tm3": 2, "n2TxAntenna-tm4": 6, "n4TxAntenna-tm4": 64}
        assert len(bits) == sizes[row["codebook_subset"]], row
    ports = scenario["cells"][int(ue["cell"])]["antennaPortsCount"]
    assert ports == ("4" if row["codebook_subset"].startswith("n4") else "2"), row


def check_commercial_messages():
    with open(f"{sys.argv[2]}/field-data/rrc_cqi_reportconfig.csv") as file:
        rows = list(csv.DictReader(file))
    count = 0
    for channel, options in ("dl.ccch", []), ("dl.dcch", ["--no-duplicate-keys"]):
        chosen = [row for row in rows if row["channel"] == channel]
        frames = [bytes.fromhex(row["uper_hex"]) for row in chosen]
        decoded = decode(USER_DLT, frames, *options, user_protocol=f"lte-rrc.{channel}")
        for row, packet in zip(chosen, packets(decoded)):
            check_row(row, packet)
            count += 1
    assert count == len(rows) == 621, count
    print(f"{count} commercial RRC messages import to their values, and are accepted.")


if sys.argv[1] == "--write-fixtures":
    write_fixtures()
else:
    check_fixtures()
    check_framings()
    check_cut_messages()
    check_commercial_messages()

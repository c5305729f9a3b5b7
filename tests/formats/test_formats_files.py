"""Encodings, archives, standard input and files that cannot be read at all."""

import bz2
import gzip
import io
import lzma
import random
import subprocess
import sys
import tracemalloc

import pytest
from formats_support import BAKERY, BAKERY_LP, BAKERY_MPS

from cpc_mp.core.errors import InputError
from cpc_mp.core.limits import MAX_FILE_BYTES
from cpc_mp.formats.reading import read

both_formats = pytest.mark.parametrize("text", [BAKERY_LP, BAKERY_MPS], ids=["lp", "mps"])


@both_formats
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(load, text, encoding, line_end):
    assert load((text.replace("\n", line_end) + "\x1a").encode(encoding)) == (BAKERY, [])


@both_formats
@pytest.mark.parametrize(
    ("name", "code_page"), [("brötchen", "cp1252"), ("булочки", "cp1251"), ("小麦面包", "cp936")]
)
def test_legacy_code_pages(load, text, name, code_page):
    assert load(text.replace("buns", name).encode(code_page)) == load(text.replace("buns", name))


def test_a_dash_that_windows_saved_is_a_minus(load):
    assert load(BAKERY_LP.replace("-", "\N{EN DASH}").encode("cp1252")) == (BAKERY, [])


def test_a_long_comment_settles_a_code_page_that_a_name_leaves_open(load):
    remark = (
        "το αρτοποιείο ψήνει κάθε πρωί ψωμί και κουλούρια προς τους πελάτες της γειτονιάς "
        "ενώ πολλές παραγγελίες των σχολείων περιορίζουν την ποσότητα που μένει στο κατάστημα "
        "επειδή τα αποθέματα από αλεύρι είναι λίγα χρειάζεται ένα καλύτερο σχέδιο παραγωγής"
    )
    model, _ = load(f"\\ {remark}\n{BAKERY_LP}".replace("bread", "ψωμί").encode("cp1253"))
    assert model.columns[0].name == "ψωμί"


@both_formats
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_content_decides_format_and_packing(load, monkeypatch, text, pack):
    data = pack(text.encode())
    for name in ("bakery", "bakery.lp", "bakery.MPS.gz"):
        assert load(data, name) == (BAKERY, [])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert read("-").rows == BAKERY.rows


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "it is empty"),
        (b"\xef\xbb\xbf \r\n", "it is empty"),
        (random.Random(1).randbytes(3000), "binary data"),
        (b"PK\x03\x04", "zip archive"),
        (BAKERY_LP.encode("utf-16")[:-1], "not valid UTF-16"),
        (gzip.compress(BAKERY_LP.encode())[:-9], "cut short"),
        (bz2.compress(BAKERY_LP.encode())[:-9], "cut short"),
        (gzip.compress(BAKERY_LP.encode())[:-8] + bytes(8), "damaged"),
        (lzma.compress(BAKERY_LP.encode())[:-9], "cut short"),
        (lzma.compress(BAKERY_LP.encode())[:30] + bytes(400), "damaged"),
        (b"\x28\xb5\x2f\xfd", "cut short"),
        (b"BZh9" + bytes(40), "damaged"),
        (b"\nitem,price\n", "line 2: 'item,price' begins neither"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_content(load, data, message):
    with pytest.raises(InputError, match=f"bakery.txt.*{message}"):
        load(data)


def test_unusable_paths(tmp_path):
    with pytest.raises(InputError, match=r"absent\.lp: there is no such file"):
        read(tmp_path / "absent.lp")
    with pytest.raises(InputError, match="it is a folder"):
        read(tmp_path)


def test_an_archive_past_the_limit_is_refused_before_it_is_all_unpacked(load):
    packed = gzip.compress(b" " * 2**20) * (4 * MAX_FILE_BYTES // 2**20)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="unpacked size is beyond the limit"):
            load(packed)
        assert tracemalloc.get_traced_memory()[1] < 1.5 * MAX_FILE_BYTES
    finally:
        tracemalloc.stop()


def test_a_large_archive_within_the_limit_is_read_whole(load):
    comments = gzip.compress(b"*" + b" " * 2**20 + b"\n") * 20
    assert load(comments + gzip.compress(BAKERY_MPS.encode())) == (BAKERY, [])


def test_line_numbers_hold_in_a_long_file(load):
    with pytest.raises(InputError, match="line 30009: '0,4'"):
        load(("*" * 99 + "\n") * 30_000 + BAKERY_MPS.replace("0.4", "0,4"))


def test_reading_plain_mps_imports_nothing_it_does_not_need(tmp_path):
    (tmp_path / "a.mps").write_text(BAKERY_MPS)
    code = "import sys, cpc_mp; cpc_mp.read(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", code, tmp_path / "a.mps"]
    loaded = set(subprocess.check_output(command, text=True).split())
    unneeded = {"numpy", "cpc_mp.formats.lp", "cpc_mp.formats.portable_model"}
    assert not loaded & unneeded

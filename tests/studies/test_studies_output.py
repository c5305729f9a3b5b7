import re
import sys
import xml.etree.ElementTree as ElementTree

import matplotlib
import pytest
from markdown_it import MarkdownIt
from studies_support import command, records

from cpc_mp import InputError, compare, problem1, problem2, solve, write

NAMES = ["=1+1", r"$\frac{$ & 100%_a", "*a|b* <i>[x](y)", "red\x1b[31m\nline", 'a,"b"']


@pytest.fixture(scope="module")
def study():
    return compare(dict.fromkeys(NAMES, problem1()), algorithm=["A", "C4"], theta=0.9, gap="1e-6")


def spelled(name):
    return name.replace("\x1b", r"\x1b").replace("\n", r"\n")


def test_text_has_no_control_characters_and_is_aligned(study):
    lines = study.table().splitlines()
    assert all(line.isprintable() for line in lines)
    start = lines[0].index("algorithm")
    assert [line[start:].split()[0] for line in lines[1:11]] == ["A", "C4"] * 5


@pytest.mark.parametrize(
    ("words", "width", "labels"),
    [
        ("compare problem1 --algorithm B,D4 --gap 1e-6 --bounds", 80, 3),
        ("compare problem1 --algorithm B,D4 --gap 1e-6 --bounds", 45, 3),
        ("table --rows Dinf --columns 1,2,3", 28, 1),
    ],
)
def test_a_wide_table_comes_in_blocks_only_on_a_terminal(capsys, monkeypatch, words, width, labels):
    monkeypatch.setenv("COLUMNS", str(width))
    whole = command(capsys, *words.split())[1].split("\n\n")[0].splitlines()
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    shown = [part.splitlines() for part in command(capsys, *words.split())[1].split("\n\n")]
    blocks = [part for part in shown if part[0].split()[0] == whole[0].split()[0]]
    assert max(len(line) for block in blocks for line in block) <= width < len(whole[0])
    for line, *pieces in zip(whole, *blocks, strict=True):
        head = line.split()[: labels + ("run" in line)]
        assert all(piece.split()[: len(head)] == head for piece in pieces)
        rest = [entry for piece in pieces for entry in piece.split()[len(head) :]]
        assert head + rest == line.split()


def test_csv_holds_no_formula(study):
    names = [row["problem"] for row in records(study.table("csv"))[::2]]
    assert names == ["'=1+1", *map(spelled, NAMES[1:])]


def test_markdown_renders_each_name_as_it_is(study):
    html = MarkdownIt("commonmark").enable("table").render(study.table("markdown"))
    page = ElementTree.fromstring(f"<page>{html}</page>")
    assert [row[0].text for row in page.findall("table/tbody/tr")][::2] == list(map(spelled, NAMES))
    assert not page.findall(".//td/*") + page.findall(".//li/*")


def test_latex_has_only_its_own_markup(study):
    text = study.table("latex")
    body = text[text.index("\\hline") : text.index("\\end{tabular}")]
    rows = [line for line in body.splitlines() if line.endswith(r"\\")]
    columns = len(re.search(r"\\begin\{tabular\}\{([lr]+)\}", text)[1])
    assert [len(re.findall(r"(?<!\\)&", row)) + 1 for row in rows] == [columns] * 11
    assert not re.search(r"(?<!\\)[$%_#]|\\frac", text)
    assert not any(row.startswith(("*", "[")) for row in rows)


def test_an_unknown_format_is_named(study):
    with pytest.raises(InputError, match="unknown format 'html'"):
        study.table("html")


def test_the_plot_shows_the_counts_and_leaves_matplotlib_alone(study, tmp_path):
    before = dict(dict.items(matplotlib.rcParams))  # a plain look-up would pick a back end
    figure = study.plot()
    figure.savefig(tmp_path / "plot.png")  # this would fail if a name were read as mathematics
    assert [axes.get_title() for axes in figure.axes] == list(map(spelled, NAMES))
    assert [bar.get_width() for bar in figure.axes[0].patches] == [0, study.rows[1].iterations]
    assert figure.axes[0].texts[0].get_text() == "refused"
    assert dict(dict.items(matplotlib.rcParams)) == before


def test_the_command_writes_a_table_a_csv_file_and_a_plot(capsys, tmp_path):
    write(problem2(), model := tmp_path / "plan.lp")
    table, plot = tmp_path / "runs.csv", tmp_path / "runs.svg"
    grid = [model, "problem5", "--m", "2,3", "--algorithm", "C4,auto", "--gap", "1e-6", "--times"]
    status, out, err = command(capsys, "compare", *grid, "--csv", table, "--plot", plot)
    assert (status, err) == (0, "")
    rows = records(table.read_text())
    assert [(row["problem"], row["objective"]) for row in rows[1::2]] == [
        (str(model), "-150"),
        ("problem5 m=2", "6"),
        ("problem5 m=3", "28"),
    ]
    assert int(rows[0]["iterations"]) == solve(problem2(), algorithm="C4", gap="1e-6").iterations
    assert "seconds" in rows[0].keys() & out.split()
    assert ElementTree.parse(plot).getroot().tag.endswith("svg")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["plan.lp", "runs.csv", "runs.svg"]


def test_a_run_without_an_answer_gives_status_1(capsys):
    status, out, _ = command(capsys, "compare", "problem2", "--dps", "5,40", "--gap", "1e-15")
    assert status == 1
    assert [line.split()[4] for line in out.splitlines()[1:3]] == ["too_few_digits", "optimal"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("compare problem1 --plot runs.gif", "must end in .png"),
        ("compare problem1 --csv nowhere/runs.csv", "folder does not exist"),
        ("compare problem1 --csv a --checkpoint a", "already uses that file"),
        ("compare problem1 --algorithm A,,B", "empty item"),
        ("compare problem1 --m 3", "problem4 and problem5 only"),
        ("compare problem4 --m 3,0", "m must be"),
        ("compare problem1 missing.lp", "missing.lp"),
        ("compare problem1 --jobs many", "jobs: 'many'"),
        ("compare problem1 --jobs 2 --scheduler x", "not allowed with"),
        ("table --rows C6", "no row 'C6'"),
        ("table --columns 8", "no column '8'"),
        ("table --dps 0", "dps must be"),
    ],
)
def test_bad_usage_gets_one_line_and_writes_nothing(
    capsys, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.chdir(tmp_path)
    status, out, err = command(capsys, *arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not list(tmp_path.iterdir())

"""Asset tables, from files as people save them and from data frames."""

import csv
import datetime
import io
import json
import math
from pathlib import Path

import mpmath
import numpy as np
import openpyxl
import pandas as pd
import pytest

import wearout
from wearout.cli import main
from wearout.tables import layout, pipeline
from wearout.tables.numbers import read_numbers

FLEET = (Path(__file__).parent.parent / "examples" / "fleet.csv").read_text(encoding="utf-8")
ROWS = list(csv.reader(io.StringIO(FLEET)))
HEADER, BODY = FLEET.split("\n", 1)
AGE = ("solve", "age", "--law", "weibull")


def age_cost(t, shape, scale, cp, cf, tp=0):
    def survival(u):
        return mpmath.exp(-((u / scale) ** shape))

    return (cp * survival(t) + cf * (1 - survival(t))) / (mpmath.quad(survival, [0, t]) + tp * survival(t))


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(content, *words, model=AGE):
        if isinstance(content, openpyxl.Workbook):
            content.save("table")
        else:
            Path("table").write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main([*model, "--table", "table", *words])
        return status, *capsys.readouterr()

    return command


@pytest.fixture
def rows(run):
    def solved(content, *words, status=0, **options):
        code, out, err = run(content, "--json", *words, **options)
        assert code == status, err
        return json.loads(out)["rows"]

    return solved


def answers(rows):
    return [[row[name] for name in ("optimum", "value", "regime", "baseline", "saving")] for row in rows]


def rewritten(number=str, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows([ROWS[0], *(row[:2] + [number(x) for x in row[2:]] for row in ROWS[1:])])
    return text.getvalue()


def grouped(thousands, decimal, form="{}"):
    return lambda x: form.format(f"{float(x):,}".removesuffix(".0").translate({44: thousands, 46: decimal}))


def workbook(number=float, above=()):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Fleet")
    for row in [*above, ROWS[0], *(row[:2] + [number(x) for x in row[2:]] for row in ROWS[1:])]:
        sheet.append(row)
    return book


def test_the_fleet_is_solved(rows):
    solved = rows(FLEET)
    assert [row["regime"] for row in solved] == ["interior", "interior", "interior", "never", "interior"]
    for row, cells in zip(solved, ROWS[1:], strict=True):
        shape, scale, cp, cf = map(float, cells[2:])
        assert list(row.values())[:6] == cells
        assert row["baseline"] == pytest.approx(cf / scale / math.gamma(1 + 1 / shape), rel=1e-12)
        assert row["saving"] == pytest.approx(1 - row["value"] / row["baseline"], abs=1e-14)
        if t := row["optimum"]:
            assert row["value"] == pytest.approx(float(age_cost(t, shape, scale, cp, cf)), rel=1e-12)
            assert row["value"] == pytest.approx((cf - cp) * shape / scale * (t / scale) ** (shape - 1), rel=1e-11)


SAVED = {
    "bom": FLEET.encode("utf-8-sig"),
    "utf-16 with tabs": rewritten(delimiter="\t").encode("utf-16"),
    "utf-16 with no mark": FLEET.encode("utf-16-le"),
    "cp1252": FLEET.encode("cp1252"),
    "stray byte": FLEET.encode().replace("ö".encode(), b"\xf6"),
    "old line ends": FLEET.replace("\n", "\r").rstrip(),
    "german": rewritten(grouped(".", ","), delimiter=";"),
    "french": rewritten(grouped("\u202f", ",", "{} €"), delimiter=";"),
    "swiss": rewritten(grouped("’", ".", "CHF {}"), delimiter=";"),
    "dollars": rewritten(grouped(",", ".", " ${} ")),
    "quoted decimal commas": rewritten(grouped("", ",")),
    "exponents": rewritten(lambda x: f"{float(x):E}", quoting=csv.QUOTE_ALL),
    "full width": FLEET.replace("2.5", "２．５"),
    "title": f'Fleet; "north", 2025\nScale:,1 to 50\n\n{FLEET}',
    "sep line": "sep=|\n" + rewritten(delimiter="|"),
    "empty rows": FLEET.replace("\n007", "\n\n  \n,,,,,\n007") + ",,,,,\n\n",
    "trailing separators": FLEET.replace("\n", ",\n"),
    "spaces": FLEET.replace(",", ", "),
    "fence": f"```csv\n{FLEET}```\n",
    "units and totals": f"{HEADER}\n,,-,h,EUR,EUR\n{BODY}Total,,14.41,19919.5,4102.25,27915\n",
    "titles": "asset,site, SHAPE ,Scale (h),C_p [€],Failure cost\n" + BODY,
    "aliases": "asset,site,β,Eta,CP,CF\n" + BODY,
    "units in titles": "asset,site,Weibull Shape β,eta_hours,cost_preventive_eur,costPerFailure €\n" + BODY,
    "brackets": "asset,site,Beta (shape),Scale (η),Cost (PM),Cost (failure)\n" + BODY,
    "two rows of titles": "asset,site,Weibull,,cp,cf\n,,shape,scale,,\n" + BODY,
    "margin": "".join(f",,{line}\n" for line in FLEET.splitlines()),
    "markdown": "".join(f"| {' | '.join(row)} |\n" for row in [ROWS[0], [":---"] * 6, *ROWS[1:]]),
    "header repeated": FLEET.replace("\n007", f"\n{HEADER}\n007"),
    "comments and notes": f"# exported\n{HEADER}\n# north\n{BODY}\nSource: stores,,,,,\n(5 rows affected)\n",
    "workbook": workbook(above=[["Fleet"], []]),
    "workbook of text": workbook(grouped(".", ",")),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(rows, form):
    solved = rows(SAVED[form])
    assert answers(solved) == answers(rows(FLEET))
    assert [[row["asset"].strip(), row["site"].strip()] for row in solved] == [row[:2] for row in ROWS[1:]]
    assert len(solved[0]) == 12


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Białystok Wrocław", "cp1250"), ("Köln Müller Straße", "cp850"), ("Насос главный, цех номер два", "cp1251")],
)
def test_other_code_pages(rows, text, encoding):
    table = f"asset;shape;scale;cp;cf\n{text};2;10;1;5\n".encode(encoding)
    assert rows(table)[0]["asset"] == rows(table, "--encoding", encoding)[0]["asset"] == text


@pytest.mark.parametrize(
    ("content", "words", "message"),
    [
        ("", (), "empty"),
        (HEADER, (), "no rows"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), (), "old xls"),
        (b"PK\x03\x04 cut short", (), "damaged"),
        (FLEET.replace("cf", "other"), (), "no column for cf"),
        (FLEET.replace("site", "cp"), (), "could each be cp"),
        (FLEET.replace("shape,scale", "beta,alpha"), (), "--column scale=alpha"),
        (FLEET.replace("007", '"007'), (), "line 4"),
        ("shape;scale;cp;cf\n2;1.500;1;5\n", (), "--decimal"),
        ('shape,scale,cp,cf\n2,"1,500",1,5\n', (), "--decimal"),
        ("shape;scale;cp;cf\n2.5;1.5;4.000;5\n2.6;1.7;1.234,5;5\n", (), "--decimal"),
        (FLEET.replace("cp,cf", "cp (k€),cf_EUR"), (), "cp in k€, cf in EUR"),
        ("shape,scale_h,cp,cf,now (days)\n2,9,1,5,1\n", ("--at", "now"), "one unit"),
        (FLEET.replace("cf", "failure cost per year"), (), "no column for cf"),
        (FLEET + "asset,site,scale,shape,cp,cf\nFan,Bath,900,2,1,5\n", (), "a second header"),
        (FLEET, ("cf=9",), "both given and in the column"),
        (FLEET, ("cf=-9", "--column", "cf="), "cf must be positive"),
        (FLEET, ("cff=9",), "Did you mean cf"),
        (FLEET, ("--column", "cf=sitte"), "Did you mean site"),
        (FLEET, ("--at", "-3"), "positive"),
        (FLEET, ("--encoding", "klingon"), "unknown encoding"),
        (FLEET, ("-o", "./table"), "the table itself"),
        (FLEET, ("-o", "out.pdf"), ".xlsx"),
        (workbook(), ("--sheet", "Flet"), "Did you mean Fleet"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_table_that_cannot_be_read(run, content, words, message):
    status, out, err = run(content, *words)
    assert (status, out) == (2, "")
    assert message in err


def test_options_settle_what_is_ambiguous(rows):
    table = "k;life;cp;cf\n2;1.500;1;5\n"
    chosen = ("--column", "shape=K", "--column", "scale=life", "--column", "cf=", "cf=9")
    large, small = (rows(table, *chosen, "--decimal", mark)[0] for mark in ("comma", "point"))
    assert large["optimum"] == pytest.approx(1000 * small["optimum"])
    assert small["value"] == pytest.approx(float(age_cost(small["optimum"], 2, 1.5, 1, 9)))


def test_the_decimal_mark_may_show_late(rows, monkeypatch):
    monkeypatch.setattr(layout, "_CHUNK_CELLS", 8)
    solved = rows("shape;scale;cp;cf\n" + "2;1.000;1;5\n" * 5 + "2,0;1000;1;5\n")
    assert len(solved) == 6
    assert len({row["optimum"] for row in solved}) == 1


BAD_ROWS = {
    "a,,1000,1,5,": "shape is empty",
    "a,about 2,1000,1,5,": "shape is 'about 2'",
    "a,2,inf,1,5,": "scale is 'inf'",
    "a,2,10²,1,5,": "scale is '10²'",
    "a,2,1_0,1,5,": "scale is '1_0'",
    "a,2,10 00,1,5,": "scale is '10 00'",
    "a,2,(10),1,5,": "scale must be positive, not -10",
    'a,"2,5",1000,1,5,': "--decimal",
    "a,2,1000,$1,5 €,": "cp is in $, but cf is in €",
    "a,2,1,000,1,5,note": "more cells",
    "a,2,1,500,1,5,": "more cells",
    "a,2,1000": "cp is empty",
}


def test_a_bad_row_spoils_no_other(rows):
    good = "a,2.5,1000.5,1,5,"
    table = "asset,shape,scale,cp,cf,note\n" + "".join(f"{bad}\n{good}\n" for bad in BAD_ROWS)
    solved = rows(table, status=1)
    for row, reason in zip(solved[::2], BAD_ROWS.values(), strict=True):
        assert reason in row["error"]
        assert answers([row]) == [[None] * 5]
    assert answers(solved[1::2]) == answers(rows(f"asset,shape,scale,cp,cf,note\n{good}")) * len(BAD_ROWS)


def test_no_asset_is_taken_for_a_note_or_a_margin(run, rows):
    table = f",{HEADER}\n,#1,x,2,9,1,5\n\n,Unrated\n" + ",a,x,2,9,1,5\n" * 300 + "new,b,x,2,9,1,5\n,Unrated\n"
    solved = rows(table, status=1)
    assert [row["asset"] for row in solved if row["error"]] == ["Unrated", "Unrated"]
    assert (len(solved), solved[0]["asset"], solved[-2]["column 1"]) == (304, "#1", "new")
    assert "asset 3 ('007'): cp is empty" in run(FLEET.replace(",30,", ",,"))[2]


def test_a_formula_without_a_result_is_not_an_empty_cell(rows):
    book = workbook()
    sheet = book["Fleet"]
    sheet["G1"], sheet["G3"], sheet["G4"].number_format = "tp", "=E3/100", "0.00"
    errors = [row["error"] for row in rows(book, status=1)]
    assert "tp is the formula '=E3/100'" in errors.pop(1)
    assert errors == [None] * 4


def test_optional_columns_and_a_time_to_compare(rows):
    table = (
        "location,shape,scale,cp,cf,tp,now\nLeeds,2.5,1000,1,5,40,300\nYork,2.5,1000,1,5,,700\nBath,2.5,1000,1,5,,\n"
    )
    first, second, third = rows(table, "--at", "Now", "--backend", "numpy")
    assert first["at_value"] == pytest.approx(float(age_cost(300, 2.5, 1000, 1, 5, tp=40)), rel=1e-11)
    assert second["at_value"] == pytest.approx(float(age_cost(700, 2.5, 1000, 1, 5)), rel=1e-11)
    assert second["at_saving"] == pytest.approx(1 - second["value"] / second["at_value"])
    assert (third["at_value"], third["optimum"]) == (None, second["optimum"])
    assert rows(table, "--at", "700", "--backend", "numpy")[2]["at_value"] == pytest.approx(second["at_value"])


def test_a_formulas_parameters_are_columns(rows):
    model = ("solve", "minimal-repair", "--hazard", "a*t", "cp=8", "cm=1", "--backend", "numpy")
    solved = rows("A (%),tp\n100,7\n25%,7\n-100,7\n", model=model, status=1)
    assert [row["optimum"] for row in solved] == [pytest.approx(4), pytest.approx(8), None]
    assert "negative" in solved[2]["error"]


def test_csv_output_keeps_the_dialect_and_can_be_solved_again(run):
    _, out, _ = run(SAVED["german"].encode("cp1252"))
    cells = list(csv.reader(io.StringIO(out), delimiter=";"))
    assert cells[0] == [*ROWS[0], "optimum", "value", "regime", "baseline", "saving", "error"]
    assert cells[1][:4] == ["Feed pump", "Malmö", "2,5", "1.000"]
    assert cells[1][6].startswith("493,0") and cells[4][6] == "inf"
    assert run(out)[1] == out


def test_text_stays_text(run):
    texts = ["=1+1", " =1+1", "@SUM(A1)", "+cmd|x", "-USD5", "#N/A", "007", "-5", "1.50", 'a,"b"\nc', "bell\a"]
    table = io.StringIO()
    csv.writer(table).writerows([["=id", "value", "shape"], *([text, 9, 2] for text in texts)])
    given = ("scale=1", "cp=1", "cf=5")
    cells = list(csv.reader(io.StringIO(run(table.getvalue(), *given)[1])))
    assert cells[0][:3] == ["'=id", "input_value", "shape"]
    assert [row[0] for row in cells[1:]] == [f"'{text}" for text in texts[:5]] + texts[5:]
    run(table.getvalue(), *given, "-o", "out.xlsx")
    column = openpyxl.load_workbook("out.xlsx").active["A"]
    assert [cell.value for cell in column] == ["=id", *texts[:7], -5, *texts[8:10], "bell_x0007_"]
    assert {cell.data_type for cell in column} == {"s", "n"}


def test_a_workbooks_cells_keep_their_kind(run, rows):
    book = workbook()
    sheet = book["Fleet"]
    sheet["A2"], sheet["B2"], sheet["C3"], sheet["C4"] = 7, datetime.date(2025, 5, 2), datetime.date(2025, 5, 2), True
    sheet["A2"].number_format = "000"
    solved = rows(book, status=1)
    assert (solved[0]["asset"], solved[0]["site"], solved[0]["shape"]) == ("007", "2025-05-02", 2.5)
    assert [bool(row["error"]) for row in solved] == [False, True, True, False, False]
    run(book, "-o", "out.xlsx")
    written = openpyxl.load_workbook("out.xlsx").active
    assert (written["A2"].value, written["A2"].number_format, written["B2"].is_date) == (7, "000", True)
    assert written["G2"].value == pytest.approx(solved[0]["optimum"], rel=1e-15)


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
def test_an_interrupted_run_leaves_nothing_behind(run, monkeypatch, name):
    calls = []

    def read_twice(*args):
        calls.append(args)
        if len(calls) > 8:
            raise KeyboardInterrupt
        return read_numbers(*args)

    monkeypatch.setattr(layout, "_CHUNK_CELLS", 6)
    monkeypatch.setattr(pipeline, "read_numbers", read_twice)
    Path(name).write_text("earlier")
    assert run(FLEET, "-o", name)[0] == 130
    assert {path.name: path.read_text(encoding="utf-8") for path in Path().iterdir()} == {
        "table": FLEET,
        name: "earlier",
    }


@pytest.mark.parametrize(("thousands", "mark"), [(",", "."), (".", ","), ("\xa0", ","), ("'", "."), ("", ",")])
def test_a_column_of_dressed_numbers_has_their_values(thousands, mark):
    random = np.random.default_rng(7)
    values = [round(10 ** random.uniform(-3, 9), int(random.integers(4))) for _ in range(400)]
    forms = {
        "{}": 1,
        "−{}": -1,
        "(${})": -1,
        "Fr. {}": 1,
        "{} kr.": 1,
        "{}-": -1,
        "{} %": 0.01,
        "{}E+01": 10,
        "x{}": np.nan,
    }
    chosen = random.choice(list(forms), len(values))
    cells = [grouped(thousands, mark, form)(value) for form, value in zip(chosen, values, strict=True)]
    expected = [forms[form] * value for form, value in zip(chosen, values, strict=True)]
    assert read_numbers(cells, mark).values == pytest.approx(expected, rel=1e-15, nan_ok=True)


def test_a_data_frame(rows):
    frame = pd.read_csv(io.StringIO(FLEET), dtype={"asset": str}).set_index("asset")
    solved = wearout.solve_table("age", frame, law="weibull")
    assert list(frame) == ROWS[0][1:]
    assert solved.loc["007", "optimum"] == rows(FLEET)[2]["optimum"]
    plain = wearout.solve("age", law="weibull", **frame[["shape", "scale", "cp", "cf"]])
    assert np.array_equal(plain.optimum, solved["optimum"])
    frame["cf"] = pd.array([5, None, 5000, 10, 900], dtype="Int64")
    assert list(wearout.solve_table("age", frame, law="weibull")["error"]) == ["", "cf is empty", "", "", ""]


def test_a_dict_of_columns():
    table = {"Beta": [2, "2.0", None, True, np.timedelta64(2, "D")], "life": np.full(5, 10)}
    solved = wearout.solve_table(
        "minimal-repair", table, law="weibull", columns={"scale": "life"}, cp=4, cm=1, backend="numpy"
    )
    assert solved["optimum"][:2] == pytest.approx([20, 20])
    assert solved["regime"] == ["interior", "interior", "", "", ""]
    assert len(wearout.solve_table("age", {"shape": [], "scale": []}, law="weibull", cp=1, cf=2)["optimum"]) == 0
    for bad in ("fleet.csv", {"shape": [1, 2], "scale": [1]}, {"shape": 2}, {}):
        with pytest.raises(wearout.InputError):
            wearout.solve_table("age", bad, law="weibull", cp=1, cf=2)

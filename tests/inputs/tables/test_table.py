import numpy as np
import pytest

from tests.inputs.files import data_file
from wavebound.inputs.errors import InputError
from wavebound.inputs.tables.long_table import read_long_table
from wavebound.inputs.tables.table import TableLayout, read_table

VALUES = [[-50.5, -60.25, -70], [-51.5, -61, -0.001]]
BARE = "-50.5,-60.25,-70\n-51.5,-61,-1e-3\n"
HEADED = "node,ch1,ch2,ch3\n16,-50.5,-60.25,-70\n9,-51.5,-61,-1e-3\n"
NAMED = "José,-50.5,-60.25,-70\nBob,-51.5,-61,-1e-3\n"


def read(content, **layout):
    return read_table(data_file("a.csv", content), TableLayout(**layout))


def around_each_line(text, before, after):
    return "".join(f"{before}{line}{after}\n" for line in text.splitlines())


FORMS = {
    "plain": lambda text: text,
    "mark": lambda text: text.encode("utf-8-sig"),
    "unicode text": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": lambda text: f"Größe in µW\n{text}".encode("cp1252"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "declared separator": lambda text: "sep=:\n" + text.replace(",", ":"),
    "quoted commas": lambda text: around_each_line(
        text.replace(",", '","').replace(".", ","), '"', '"'
    ),
    "spaces": lambda text: around_each_line(text.replace(",", "   "), "  ", " "),
    "titles": lambda text: f"Run 3; hall B\nExported,2024-01-02,,\n,,,\n{text}",
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n"),
    "margins": lambda text: around_each_line(text, ",", ",,"),
    "comments": lambda text: f"# 1, 2, 3\n{text}Source: our lab\n",
    "remarks": lambda text: around_each_line(text, "", ",checked"),
    "true minus": lambda text: text.replace("-", "−"),
}


@pytest.mark.parametrize("text", [BARE, HEADED, NAMED], ids=["bare", "headed", "named"])
@pytest.mark.parametrize("form", FORMS)
def test_saved_forms_give_the_same_numbers(form, text):
    assert read(FORMS[form](text)).values.tolist() == VALUES


@pytest.mark.parametrize(
    "header", [",0,1,2", "tx\\rx,7,3,5", "a,b,c", "id,a,b,c", "power,0\nn,c1,c2,c3\n,dBm,dBm,dBm"]
)
def test_headers_that_mark_an_id_column(header):
    table = read(header + "\n" + HEADED.partition("\n")[2])
    assert table.values.tolist() == VALUES
    assert table.ids[0] == ("16", "9")


def test_complex_numbers_and_blanks():
    values = read("1+2i,(3-4e-1j),NaN\n0.5,,1.5 - 2i\n").values
    np.testing.assert_array_equal(values, [[1 + 2j, 3 - 0.4j, np.nan], [0.5, np.nan, 1.5 - 2j]])


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        ("11,12,13\n" + BARE, {"header_rows": 1}),
        (around_each_line(BARE, "{},", "").format(4, 7), {"id_columns": 1}),
        ("0,1,2,3\n" + HEADED.partition("\n")[2], {"header_rows": 1, "id_columns": 1}),
    ],
)
def test_numbers_that_may_be_labels_are_asked_about(text, layout):
    with pytest.raises(InputError, match=f"set `{next(iter(layout))}: 1`"):
        read(text)
    assert read(text, **layout).values.tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADED.replace("-60.25", "-6o"), "line 2, column 3: '-6o' is not a number"),
        (BARE.replace("-50.5", "x"), "line 1, column 1: 'x' is not a number"),
        (BARE.replace("-70", "(70)"), "line 1, column 3"),
        (BARE + "-1.5,-2\n", "line 3 ends after 2 columns"),
        (NAMED + "Mean,-51,-60.6,-35\n", "line 3: 'Mean' may be a summary"),
        ("c1,c2,mean\n" + BARE, "'mean' is named unlike the rest"),
        ("user,slot,gain\n0,0,0.5\n0,1,0.7\n", "`variable` and `index`"),
        ("1,250\t3,500\n2,125\t7,000\n", "line 1: the comma in '1,250'"),
        ("1,5;2.5\n", "decimals or thousands"),
        ("a,b\n", "holds no numbers"),
        (b"PK\x03\x04", "workbook"),
        ("1," * 10_000_001, "more than 10,000,000 cells"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_mistakes_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def read_long(text, variable="gain_db", index=("user", "slot")):
    return read_long_table(data_file("a.csv", text), TableLayout(), variable, index)


LONG = "Survey\nSlot;note;User;Gain dB\n10;x;bob;-1,5\n9;;bob;-2\n10;;ann;-3\n"


def test_one_value_in_each_row():
    table = read_long(LONG)
    np.testing.assert_array_equal(table.values, [[-2, -1.5], [np.nan, -3]])
    assert [table.where(at) for at in [(0, 0), (1, 0)]] == ["line 4", "user ann, slot 9"]
    with pytest.raises(InputError, match="line 6 has the same user, slot as line 4"):
        read_long(LONG + "9,0;;bob;-7\n")
    with pytest.raises(InputError, match="unknown column 'rssi'"):
        read_long(LONG, variable="rssi")


USERS = "user,c1,c2\nA,10.5,20.5\nB,12.5,27.5\n"
TWO = [[10.5, 20.5], [12.5, 27.5]]


@pytest.mark.parametrize(
    ("text", "layout", "values"),
    [
        ("10,5  20,5\n12,5  27,5\n", {}, TWO),
        ("A 10,5 20,5\nB 12,5 27,5\n", {}, TWO),
        ("10,5\n12,5\n", {"decimal": "comma"}, [[10.5], [12.5]]),
        ("-10,-5\n-12,-7\n", {"decimal": "comma"}, [[-10, -5], [-12, -7]]),
        (USERS + "C,,\n", {}, [*TWO, [np.nan, np.nan]]),
        (USERS + "C,,\nD,,\nSource: our lab,,\n", {}, [*TWO, *[[np.nan, np.nan]] * 2]),
        (USERS.replace("A", "#1").replace("B", "#2"), {}, TWO),
        ("#1,2\n10.5,20.5\n12.5,27.5\n", {}, TWO),
        ("x,y,user,c1,c2\n-1.5,2,A,10.5,20.5\n3.5,4,B,12.5,27.5\n", {}, TWO),
        ("user,north,south,room\nA,10.5,20.5,hall\nB,12.5,27.5,lab\n", {}, TWO),
    ],
)
def test_tables_are_read_as_they_were_meant(text, layout, values):
    np.testing.assert_array_equal(read(text, **layout).values, values)


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (USERS.replace("c1,c2", "2.412,2.437"), "header_rows"),
        (USERS.replace("user,c1,c2", "Kanal,2.4,5.8"), "header_rows"),
        ("Anfang,,\n" + USERS.partition("\n")[2].replace("B", "Berta"), "header_rows"),
        (USERS + "Average (dB),11,24\n", "footer_rows"),
        (USERS + "Mittelwert,11.5,24\n", "footer_rows"),
        (USERS + "\nC,,\n", "footer_rows"),
        (around_each_line(USERS, "", ",lost").replace("lost", "c3", 1), "note_columns"),
        ("user,north,south,west\nA,10.5,20.5,lost\nB,12.5,27.5,lost\n", "note_columns"),
    ],
)
def test_two_readings_are_settled_by_a_key(text, key):
    with pytest.raises(InputError, match=f"`{key}: 1`"):
        read(text)
    assert read(text, **{key: 1}).values.tolist() == TWO


def test_frequencies_above_a_bare_table_are_asked_about():
    with pytest.raises(InputError, match="header_rows"):
        read("2.412,2.437,2.472\n" + BARE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("u,c1,c2\nA,-51.5,-53.5 dBm\nB,-64.5,-66.5 dBm\n", "'-53.5 dBm' is not a number"),
        ("u,c1,c2\nA,-51 dBm,-53 dBm\n", "'-53 dBm'"),
        ("u,c1,c2,c3\nA,-1.5,lost,-2\nB,-3,lost,-4\n", "column 3: 'lost'"),
        ("u,c1,c2\nA,lost,-2\nB,lost,-4\n", "column 2: 'lost'"),
        ("A,-1.5,lost,-2\nB,-3,lost,-4\n", "column 3: 'lost'"),
        (USERS.replace("10.5,20.5", "lost,lost"), "line 2, column 2: 'lost'"),
    ],
)
def test_words_among_the_numbers_hide_none_of_them(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_all_that_is_left_out_is_listed():
    text = "Survey\n% old,1,2\n" + around_each_line(USERS, "", ",ok") + ",,,\nSource: our lab\n"
    assert read(text).left_out == (
        "the header on line 3",
        "the text on lines 1, 7",
        "the empty cells on line 6",
        "the comments on line 2",
        "the ids in column 1",
        "the notes in column 4",
    )

"""What the add-in does unasked: marking old results, and binding a workbook's formulas."""

import pytest

from gridtariff.workbook import layout
from gridtariff.workbook.live_stages import NETWORK_NAME
from tests.support.interpreter import EVENTS, MODULES, do, interpreter

CURRENT = "Calculated (inputs 3fa9c1d2e47b)"
EDIT = 'Sheets("Nodes").Range("A2").Value2 = 60'
STATUSES = {"Index": layout.STUDY_CELL, "Flows": layout.STATUS_CELL}


def workbook(status=CURRENT, copy=CURRENT, **replaced):
    excel = interpreter(**replaced)
    do(
        excel,
        "Application.EnableEvents = False",
        'ActiveSheet.Name = "Index"',
        *(f'Sheets.Add.Name = "{name}"' for name in ("Flows", "Circuits", "Nodes")),
        *(
            f'Sheets("{name}").ListObjects.Add 1, Sheets("{name}").Range("A1:A2"), , 1'
            for name in ("Circuits", "Nodes")
        ),
        f'ActiveWorkbook.Names.Add "{layout.STUDY_NAME}", "=Index!$B$4"',
        f'ActiveWorkbook.Names.Add "{layout.result_name("flows")}", "=Flows!$A$4"',
        f'Sheets("Index").Range("B4").Formula = "{status}"',
        f'Sheets("Flows").Range("B3").Formula = "{copy}"',
        "Application.EnableEvents = True",
    )
    return excel


def shown(excel):
    cells = (f'Sheets("{sheet}").Range("{cell}").Value2' for sheet, cell in STATUSES.items())
    return set(map(excel.evaluate, cells))


@pytest.mark.parametrize(
    "look",
    [
        'Sheets("Flows").Activate',
        "ThisWorkbook.Host_WorkbookBeforeSave ActiveWorkbook, False, False",
        "ThisWorkbook.Host_WorkbookBeforeClose ActiveWorkbook, False",
        "ThisWorkbook.Host_WorkbookBeforePrint ActiveWorkbook, False",
    ],
)
def test_frozen_results_are_marked_old_before_they_are_seen_but_not_while_undo_is_wanted(look):
    excel = workbook()
    do(excel, look, 'Sheets("Nodes").Activate', EDIT, 'Sheets("Circuits").Activate')
    assert shown(excel) == {CURRENT}
    do(excel, look)
    (status,) = shown(excel)
    assert status.startswith(layout.NOT_CALCULATED) and "edited" in status
    assert excel.dialogs == []


@pytest.mark.parametrize(
    ("event", "saved"),
    [
        ("BeforeSave ActiveWorkbook, True, False", []),
        ("BeforeClose ActiveWorkbook, False", ["yes"]),
    ],
)
def test_under_autosave_the_mark_waits_for_save_as_or_for_closing(event, saved):
    # The interpreter has no AutoSave.
    events = EVENTS.replace("book.AutoSaveOn", "True").replace("Wb.Save", 'Debug.Print "yes"')
    excel = workbook(ThisWorkbook=events)
    do(excel, "ThisWorkbook.Host_WorkbookBeforeClose ActiveWorkbook, False")
    do(excel, EDIT, "ThisWorkbook.Host_WorkbookBeforeSave ActiveWorkbook, False, False")
    assert shown(excel) == {CURRENT} and excel.console == []
    do(excel, f"ThisWorkbook.Host_Workbook{event}")
    assert shown(excel) == {excel.evaluate("GT_EDITED")} and excel.console == saved


def test_a_workbook_that_is_renamed_after_an_edit_is_still_marked(tmp_path):
    excel = workbook()
    do(
        excel,
        EDIT,
        "Application.EnableEvents = False",
        f'ActiveWorkbook.SaveAs "{tmp_path}/b.xlsx"',
    )
    assert excel.evaluate("ActiveWorkbook.Name") == "b.xlsx" and shown(excel) == {CURRENT}
    do(excel, "Application.EnableEvents = True", 'Sheets("Flows").Activate')
    assert shown(excel) == {excel.evaluate("GT_EDITED")}


def test_an_edit_is_not_held_against_the_results_that_a_button_then_writes():
    python = (
        "Function CallUDF(moduleName, functionName, sent, book)\nApplication.EnableEvents = False\n"
        + "".join(f'Sheets("{s}").Range("{c}").Value2 = "{CURRENT}"\n' for s, c in STATUSES.items())
        + "Application.EnableEvents = True\nEnd Function"
    )
    launcher = (
        "Function XLPy()\nSet XLPy = New Server\nEnd Function\nFunction CanSpill()\nEnd Function"
    )
    excel = workbook(Server=python, xlwings=launcher)
    do(excel, EDIT, 'GtPress "calculate"', 'Sheets("Flows").Activate')
    assert shown(excel) == {CURRENT} and excel.dialogs == []


def test_where_the_mark_cannot_be_written_the_analyst_is_told():
    excel = workbook()
    do(excel, 'Sheets("Flows").Protect', EDIT, 'Sheets("Flows").Activate')
    assert "edited" in str(excel.dialogs)


@pytest.mark.parametrize(("mode", "marked"), [("Manual", {"$B$4", "$B$3"}), ("Automatic", ())])
def test_a_live_status_is_marked_only_under_manual_calculation(mode, marked):
    # The interpreter's cells cannot call VBA, so this asks what the function would answer.
    asking = 'Debug.Print cell.Address & GtCallLive("GT_CALCULATE", Array())'
    edits = MODULES["GtEdits"].replace("cell.Calculate", asking)
    excel = workbook(f'=""{CURRENT}""', f"={layout.STUDY_NAME}", GtEdits=edits)
    assert shown(excel) == {CURRENT}
    do(excel, f"Application.Calculation = xlCalculation{mode}", EDIT, 'Sheets("Flows").Activate')
    assert set(excel.console) == {cell + excel.evaluate("GT_EDITED") for cell in marked}
    assert excel.evaluate('Range("gt_study").HasFormula And Not GtMarking')


def test_another_workbook_is_left_alone():
    excel = interpreter()
    do(excel, f'Range("B4").Value2 = "{CURRENT}"', 'Range("A1").Formula = "=NA()"', "Sheets.Add")
    assert excel.evaluate('Sheets("Sheet1").Range("B4").Value2') == CURRENT


def test_formulas_that_did_not_bind_are_entered_again_once():
    entry = "cell.Formula2 = cell.Formula2"
    links = MODULES["GtLinks"].replace(entry, f"Debug.Print cell.Address: {entry}")
    excel = workbook(f'=""{CURRENT}""', GtLinks=links)
    do(excel, 'Sheets("Flows").Range("A4").Formula = "=1+1"', "Application.Calculate")
    assert excel.console == []
    do(excel, 'Range("gt_study").Formula = "=unbound"', "Application.Calculate")
    assert excel.console == ["$B$4", "$A$4"]


def test_the_network_s_status_and_the_headlines_are_entered_again_too():
    links = MODULES["GtLinks"].replace("cell.Formula2 = cell.Formula2", "Debug.Print cell.Address")
    excel = workbook(f'=""{CURRENT}""', GtLinks=links)
    for name, cell in ((NETWORK_NAME, "$B$40"), (layout.HEADLINES_NAME, "$A$6"), ("own", "$A$9")):
        do(
            excel,
            f'ActiveWorkbook.Names.Add "{name}", "=Index!{cell}"',
            f'Range("{name}").Formula = "=1+1"',
        )
    do(excel, 'Range("gt_study").Formula = "=unbound"', "Application.Calculate")
    assert sorted(excel.console) == ["$A$6", "$B$4", "$B$40"]

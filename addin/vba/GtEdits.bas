Attribute VB_Name = "GtEdits"
' Stops old results looking current after an edit, in a frozen workbook or under manual calculation.
Option Explicit
Option Private Module

Public Const GT_EDITED As String = "Not calculated. The workbook has been edited since these results. Press Calculate."

' While this is set, GT_CALCULATE answers GT_EDITED without asking Python.
Public GtMarking As Boolean

Private Const WHERE_COPIES_ARE As String = "A1:F12"
' Frozen workbooks with an edit not yet shown. Not their names, which may change under AutoSave.
Private waiting As New Collection

' Nothing, unless the workbook is one of ours.
Public Function StatusCell(ByVal book As Workbook) As Range
    On Error GoTo absent
    Set StatusCell = book.Names("gt_study").RefersToRange
absent:
End Function

' Any edit counts, since an input may be a formula over any other cell.
Public Sub NoteEdit(ByVal book As Workbook)
    Dim status As Range
    Set status = StatusCell(book)
    If GtMarking Or Not LooksCurrent(status) Then Exit Sub
    If status.HasFormula Then
        If Application.Calculation = xlCalculationManual Then Mark book, status
    Else
        ' Writing a cell empties Excel's undo list, so that waits until results might be seen.
        If Not HasUnshownEdits(book.Name) Then waiting.Add book
        If book.Windows.Count > 1 Then ShowEdits book.Name
    End If
End Sub

' Marks a frozen workbook's results as old, if it has been edited.
Public Sub ShowEdits(ByVal bookName As String)
    Dim book As Workbook, status As Range
    If Not HasUnshownEdits(bookName) Then Exit Sub
    waiting.Remove PlaceOf(bookName)
    Set book = Application.Workbooks(bookName)
    Set status = StatusCell(book)
    If LooksCurrent(status) Then Mark book, status
End Sub

Public Function HasUnshownEdits(ByVal bookName As String) As Boolean
    HasUnshownEdits = PlaceOf(bookName) > 0
End Function

Private Function PlaceOf(ByVal bookName As String) As Long
    Dim place As Long
    For place = 1 To waiting.Count
        If IsCalled(waiting.Item(place), bookName) Then PlaceOf = place
    Next place
End Function

Private Function IsCalled(ByVal book As Object, ByVal bookName As String) As Boolean
    On Error GoTo gone ' It was closed while Excel's events were off
    IsCalled = (book.Name = bookName)
gone:
End Function

Private Function LooksCurrent(ByVal status As Range) As Boolean
    If Not status Is Nothing Then LooksCurrent = (TextIn(status) Like "Calculated*")
End Function

Private Function TextIn(ByVal cell As Range) As String
    If VarType(cell.Value2) = vbString Then TextIn = cell.Value2
End Function

' The status, then its copy on each result sheet.
Private Sub Mark(ByVal book As Workbook, ByVal status As Range)
    Dim shown As String, sheet As Worksheet, cell As Range, complete As Boolean
    shown = TextIn(status)
    On Error GoTo finished
    GtMarking = True
    complete = Restated(status)
    For Each sheet In book.Worksheets
        For Each cell In sheet.Range(WHERE_COPIES_ARE).Cells
            If TextIn(cell) = shown Then complete = Restated(cell) And complete
        Next cell
    Next sheet
finished:
    GtMarking = False
    If Not complete Then MsgBox GT_EDITED, vbExclamation, "gridtariff"
End Sub

Private Function Restated(ByVal cell As Range) As Boolean
    On Error GoTo refused ' As on a protected sheet
    If cell.HasFormula Then
        cell.Calculate
    Else
        cell.Value2 = GT_EDITED
    End If
    Restated = True
refused:
End Function

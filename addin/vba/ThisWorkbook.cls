' These run for every open workbook, so none may ever stop with an error.
Option Explicit

Private WithEvents Host As Application
Private described As Boolean

Private Sub Workbook_Open()
    Dim book As Workbook
    Set Host = Application
    For Each book In Application.Workbooks
        Welcome book
    Next book
    Describe
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    Welcome Wb
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    Describe
End Sub

Private Sub Host_SheetCalculate(ByVal Sh As Object)
    On Error Resume Next
    Rebind Sh.Parent
End Sub

Private Sub Host_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    On Error Resume Next
    NoteEdit Sh.Parent
End Sub

' Moving among the input sheets, which are those with tables, shows no result.
Private Sub Host_SheetActivate(ByVal Sh As Object)
    On Error GoTo refused
    If TypeName(Sh) = "Worksheet" Then
        If Sh.ListObjects.Count > 0 Then Exit Sub
    End If
    ShowEdits Sh.Parent.Name
refused:
End Sub

' AutoSave comes here every few seconds, and marking would empty the undo list. So that waits for
' the workbook to close.
Private Sub Host_WorkbookBeforeSave(ByVal Wb As Workbook, ByVal SaveAsUI As Boolean, Cancel As Boolean)
    On Error Resume Next
    If SaveAsUI Or Not SavesItself(Wb) Then ShowEdits Wb.Name
End Sub

Private Sub Host_WorkbookBeforeClose(ByVal Wb As Workbook, Cancel As Boolean)
    On Error GoTo refused
    If Not HasUnshownEdits(Wb.Name) Then Exit Sub
    ShowEdits Wb.Name
    If SavesItself(Wb) Then Wb.Save
refused:
End Sub

Private Sub Host_WorkbookBeforePrint(ByVal Wb As Workbook, Cancel As Boolean)
    On Error Resume Next
    ShowEdits Wb.Name
End Sub

Private Sub Welcome(ByVal book As Workbook)
    On Error GoTo refused ' Excel may refuse anything while a workbook leaves Protected View
    Relink book
    Rebind book
refused:
End Sub

' As Object, because AutoSaveOn would not compile in an Excel without AutoSave.
Private Function SavesItself(ByVal book As Object) As Boolean
    On Error GoTo absent
    SavesItself = book.AutoSaveOn
absent:
End Function

' Excel refuses function help while no workbook is showing, so this is tried until it works.
Private Sub Describe()
    If described Then Exit Sub
    On Error GoTo refused
    GtDescribeFunctions
    described = True
refused:
    ThisWorkbook.Saved = True
End Sub

; Puts the grantree command on the user's PATH. PowerShell edits it, since NSIS cuts a string at 1,024 characters.
; The directory travels in a variable, so that nothing in it is taken for code, and %NAMES% in the PATH stay unexpanded.

!macro GRANTREE_EDIT_PATH ADDITION
  System::Call 'kernel32::SetEnvironmentVariable(t "GRANTREE_DIRECTORY", t "$INSTDIR")'
  nsExec::Exec `"$SYSDIR\WindowsPowerShell\v1.0\powershell.exe" -NoProfile -NonInteractive -Command "$$ErrorActionPreference = 'Stop'; $$key = [Microsoft.Win32.Registry]::CurrentUser.CreateSubKey('Environment'); $$kept = @($$key.GetValue('Path', '', 'DoNotExpandEnvironmentNames') -split ';' | Where-Object { $$_ -and $$_ -ne $$env:GRANTREE_DIRECTORY }); $$key.SetValue('Path', (($$kept ${ADDITION}) -join ';'), 'ExpandString')"`
  Pop $0
  ; WM_SETTINGCHANGE to every window, so that new terminals see it.
  SendMessage 0xFFFF 0x001A 0 "STR:Environment" /TIMEOUT=2000
!macroend

!macro NSIS_HOOK_POSTINSTALL
  !insertmacro GRANTREE_EDIT_PATH "+ $$env:GRANTREE_DIRECTORY"
!macroend

!macro NSIS_HOOK_POSTUNINSTALL
  !insertmacro GRANTREE_EDIT_PATH ""
!macroend

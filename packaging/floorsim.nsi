; The Windows installer, for NSIS 3. build.py compiles it, and gives VERSION and OUTPUT.

Unicode true
ManifestDPIAware true
SetCompressor /SOLID lzma
Name floorsim
BrandingText "floorsim ${VERSION}"
OutFile "${OUTPUT}"
RequestExecutionLevel user ; a student may not be an administrator
InstallDir "$LOCALAPPDATA\Programs\floorsim"

!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define PROGRAM "$INSTDIR\floorsim.exe"
!define CLASSES "Software\Classes"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\floorsim"
!define MUI_ICON "..\build\package\floorsim.ico"
!define MUI_WELCOMEPAGE_TEXT "This installs floorsim ${VERSION} for you alone, in the Start menu and on the desktop."
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A program that is running cannot be opened for writing. Deleting around it would leave half a floorsim.
!macro WaitUntilClosed FILE
    ${DoWhile} ${FileExists} "${FILE}"
        ClearErrors
        FileOpen $0 "${FILE}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfCmd} MessageBox MB_RETRYCANCEL "Close floorsim, then press Retry." /SD IDCANCEL IDCANCEL ${||} Abort ${|}
    ${Loop}
!macroend

!macro RemoveProgram
    !insertmacro WaitUntilClosed "${PROGRAM}"
    !insertmacro WaitUntilClosed "$INSTDIR\floorsim-cli.exe"
    RMDir /r "$INSTDIR\_internal"
    Delete "${PROGRAM}"
    Delete "$INSTDIR\floorsim-cli.exe"
    Delete "$INSTDIR\Licences.txt"
!macroend

!define ANNOUNCE_FILE_TYPES "System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'"

Function .onInit
    ${IfNot} ${RunningX64}
    ${OrIfNot} ${AtLeastBuild} 17763
        MessageBox MB_ICONSTOP "floorsim needs 64-bit Windows 10 (version 1809) or later." /SD IDOK
        Abort
    ${EndIf}
FunctionEnd

Section
    !insertmacro RemoveProgram ; an upgrade must not keep the last version's lessons or libraries
    SetOutPath $INSTDIR
    File /r "..\dist\floorsim\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    SetOutPath $DOCUMENTS ; where the shortcuts start
    CreateShortcut "$SMPROGRAMS\floorsim.lnk" "${PROGRAM}"
    CreateShortcut "$DESKTOP\floorsim.lnk" "${PROGRAM}"

    WriteRegStr HKCU "${CLASSES}\.floor" "" floorsim.file
    WriteRegStr HKCU "${CLASSES}\.course" "" floorsim.file
    WriteRegStr HKCU "${CLASSES}\floorsim.file" "" "floorsim file"
    WriteRegStr HKCU "${CLASSES}\floorsim.file\DefaultIcon" "" "${PROGRAM},0"
    WriteRegStr HKCU "${CLASSES}\floorsim.file\shell\open\command" "" '"${PROGRAM}" "%1"'
    ${ANNOUNCE_FILE_TYPES}

    WriteRegStr HKCU "${LISTING}" DisplayName floorsim
    WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTING}" DisplayIcon "${PROGRAM}"
    WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
SectionEnd

; Settings, progress and saved sessions are left alone.
Section Uninstall
    !insertmacro RemoveProgram
    Delete "$INSTDIR\uninstall.exe"
    RMDir $INSTDIR
    Delete "$SMPROGRAMS\floorsim.lnk"
    Delete "$DESKTOP\floorsim.lnk"
    DeleteRegKey HKCU "${CLASSES}\.floor"
    DeleteRegKey HKCU "${CLASSES}\.course"
    DeleteRegKey HKCU "${CLASSES}\floorsim.file"
    DeleteRegKey HKCU "${LISTING}"
    ${ANNOUNCE_FILE_TYPES}
SectionEnd

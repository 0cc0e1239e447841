@echo off
setlocal EnableExtensions DisableDelayedExpansion
if not exist "%~dp0python\python.exe" goto not_unpacked
"%~dp0python\python.exe" -m tillscope %*
set "status=%errorlevel%"

rem Explorer closes the window with the program, so the result must wait to be read.
rem It passes nothing, or the full path of what was dropped, to a cmd.exe that it starts for this file alone.
if "%~1"=="" goto from_explorer
if /i not "%~1"=="%~f1" exit /b %status%
:from_explorer
if not defined cmdcmdline goto wait
set "line=%cmdcmdline:"=%"
if "%line:/c=%"=="%line%" exit /b %status%
:wait
pause
exit /b %status%

:not_unpacked
chcp 65001 >nul
echo Unpack the whole zip first, then run tillscope.cmd from that folder.
echo Сначала распакуйте весь архив, затем запустите tillscope.cmd из полученной папки.
pause
exit /b 2

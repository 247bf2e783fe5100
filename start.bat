@echo off
rem Double-click to open avatar-gaze. Arguments go to start.py.
setlocal

rem Each Python is tried, not just looked for: a fresh Windows has a "python" that only opens the Store.
set "test=import sys, sysconfig; sys.exit(sys.version_info < (3, 11) or sysconfig.get_platform() != 'win-amd64')"
set "python="
call :try py -3.14
call :try py -3.13
call :try py -3.12
call :try py -3.11
call :try python
call :try py -3
if not defined python goto no_python

%python% "%~dp0start.py" %*
set "status=%errorlevel%"
goto done

:no_python
echo avatar-gaze needs Python 3.11 or newer, and none was found.
echo Get the "Windows installer (64-bit)" from https://www.python.org/downloads/windows/
echo and run it. Then start this again.
set "status=1"

:done
rem After a double-click the window would close over the message.
if not "%status%"=="0" if "%~1"=="" pause
exit /b %status%

:try
if defined python exit /b
call %* -c "%test%" >nul 2>nul
if "%errorlevel%"=="0" set "python=%*"
exit /b

; UNTRIED: this script has not yet been run on Windows. build.py passes it the version.
[Setup]
AppId=evacapp
AppName=evacapp
AppVersion={#Version}
DefaultDirName={autopf}\evacapp
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
InfoBeforeFile=..\dist\evacapp\licences\README.txt
UninstallDisplayIcon={app}\evacapp-window.exe
OutputDir=..\dist
OutputBaseFilename=evacapp-{#Version}-setup
SolidCompression=yes

[InstallDelete]
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\dist\evacapp\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\evacapp"; Filename: "{app}\evacapp-window.exe"

[Run]
Filename: "{app}\evacapp-window.exe"; Description: "Open evacapp"; Flags: postinstall nowait skipifsilent

"""The one OpenGL context, which draws off the screen.

No widget is an OpenGL one, so the window is never remade for it, and needs none of this until a 3D view is shown.
"""

import multiprocessing
import os
import sys
from contextlib import suppress
from functools import cache

from PySide6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLShader, QOpenGLShaderProgram

from evacapp.gui.view3d.shaders import ATTRIBUTES, BUILDING_VERTEX, FRAGMENT, PEOPLE_VERTEX
from evacapp.text.message import joined, tr

_RENDERER = 0x1F01
_SOFTWARE = "llvmpipe", "softpipe", "software", "swiftshader", "basic render"  # not translated
_PATIENCE = 30.0
"""How long (s) a driver may take to start."""


class NoOpenGLError(Exception):
    """OpenGL does not work, for the reason that is its argument."""


class Graphics:
    """A context with its `functions`, and its `programs` by name."""

    def __init__(self) -> None:
        application = QGuiApplication.instance()
        self._context, self._surface = QOpenGLContext(application), QOffscreenSurface(None, application)
        if not self._context.create():
            raise NoOpenGLError(tr("No OpenGL driver was found."))
        self._surface.setFormat(self._context.format())
        self._surface.create()
        self.begin()
        self.functions = self._context.functions()
        major, minor = self._context.format().majorVersion(), self._context.format().minorVersion()
        if major < 2 or not QOpenGLFramebufferObject.hasOpenGLFramebufferObjects():
            raise NoOpenGLError(tr("This driver's OpenGL {version} is too old.", version=f"{major}.{minor}"))
        self.is_software = any(word in (self.functions.glGetString(_RENDERER) or "").lower() for word in _SOFTWARE)
        self.programs = {"people": self._program(PEOPLE_VERTEX)}
        for options in ((), ("CUT",), ("MAP",), ("CUT", "MAP")):
            self.programs[" ".join(options)] = self._program(BUILDING_VERTEX, *options)

    def begin(self) -> None:
        """Make it the context that is drawn with."""
        if not self._context.makeCurrent(self._surface):
            raise NoOpenGLError(tr("The OpenGL driver does not answer."))

    def _program(self, vertex: str, *options: str) -> QOpenGLShaderProgram:
        program, stage = QOpenGLShaderProgram(self._context), QOpenGLShader.ShaderTypeBit
        defined = "".join(f"#define {option}\n" for option in options)  # not translated
        is_compiled = program.addShaderFromSourceCode(stage.Vertex, vertex)
        is_compiled &= program.addShaderFromSourceCode(stage.Fragment, defined + FRAGMENT)
        for location, name in enumerate(ATTRIBUTES):
            program.bindAttributeLocation(name, location)
        if not (is_compiled and program.link()):
            raise NoOpenGLError(tr("The OpenGL driver refused a shader ({log}).", log=program.log().strip()[:200]))
        return program


def _try_out(platform: str) -> None:
    os.environ["QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM"] = "1"  # It is to have no icon in the Dock.
    application = QGuiApplication(["evacapp", "-platform", platform])
    with suppress(NoOpenGLError):  # The window finds the same, and tells of it.
        Graphics()
    application.shutdown()


def _would_crash(platform: str) -> bool:
    """A broken driver can end the process that loads it, and unsaved work with it. So another process goes first."""
    process = multiprocessing.get_context("spawn").Process(target=_try_out, args=(platform,), daemon=True)
    process.start()
    process.join(_PATIENCE)
    status = process.exitcode
    process.kill()
    return status not in (0, 1)  # That of an exception in Python, which is no crash.


@cache
def graphics() -> Graphics | str:
    """The context; or why there is none, and what to do about it."""
    try:
        if (platform := QGuiApplication.platformName()) in ("offscreen", "minimal"):
            raise NoOpenGLError(tr("Qt's “{platform}” platform has none.", platform=platform))
        if _would_crash(platform):
            raise NoOpenGLError(tr("The OpenGL driver failed when it was tried."))
        return Graphics()
    except NoOpenGLError as error:
        return with_remedy(error)


def with_remedy(error: NoOpenGLError) -> str:
    """What to tell the user."""
    remedies = {
        "linux": tr(
            "Install Mesa's drivers (on Debian or Ubuntu: sudo apt install libgl1-mesa-dri libglx-mesa0), and start "
            "evacapp again. If they are installed, start it with LIBGL_ALWAYS_SOFTWARE=1."
        ),
        "win32": tr("Update the graphics driver, or set the variable QT_OPENGL to software. Then start evacapp again."),
    }
    remedy = remedies.get(sys.platform, tr("Update the system, and start evacapp again."))
    first = joined([tr("The 3D view needs OpenGL 2.1 or later."), error.args[0]])
    return joined([first, remedy, tr("Everything else works without it.")], "\n\n")

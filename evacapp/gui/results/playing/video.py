"""Writing an MP4 video, with the FFmpeg of Qt Multimedia, which is under the LGPL."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from PySide6.QtCore import QCoreApplication, QUrl
from PySide6.QtGui import QImage

from evacapp.findings import InputError
from evacapp.runtime.files import replacing
from evacapp.text.message import tr

FRAMES_A_SECOND = 25
_PATIENCE = 30.0
"""An encoder that does nothing for this long (s) has failed."""


class VideoWriter:
    """Making one loads Qt Multimedia, and refuses if that cannot write a video here.

    The codec is H.264 where the system has an encoder for it, and else MPEG-4 Part 2.
    """

    def __init__(self) -> None:
        try:
            self._media: Any = import_module("PySide6.QtMultimedia")
        except ImportError as error:
            raise _no_video(str(error)) from error
        formats = self._media.QMediaFormat
        self._format = formats(formats.FileFormat.MPEG4)
        known = self._format.supportedVideoCodecs(formats.ConversionMode.Encode)
        if not (codecs := [each for each in (formats.VideoCodec.H264, formats.VideoCodec.MPEG4) if each in known]):
            raise _no_video(tr("its encoder did not load"))
        self._format.setVideoCodec(codecs[0])

    def write(self, images: Iterable[QImage], path: Path) -> None:
        """Write images of one even size. If that fails, or `images` raises, the file is left as it was."""
        media = self._media
        session, source, recorder = media.QMediaCaptureSession(), media.QVideoFrameInput(), media.QMediaRecorder()
        session.setVideoFrameInput(source)
        session.setRecorder(recorder)
        recorder.setMediaFormat(self._format)
        recorder.setQuality(media.QMediaRecorder.Quality.VeryHighQuality)
        recorder.setVideoFrameRate(FRAMES_A_SECOND)
        recorder.setAutoStop(True)

        def has_stopped() -> bool:
            return bool(recorder.recorderState() == media.QMediaRecorder.RecorderState.StoppedState)

        def wait(is_done: Callable[[], bool]) -> None:
            _wait(lambda: recorder.error() != media.QMediaRecorder.Error.NoError or is_done())
            if recorder.error() != media.QMediaRecorder.Error.NoError:
                raise OSError(recorder.errorString())

        def send(frame: object) -> None:
            wait(lambda: source.sendVideoFrame(frame))

        with replacing(path) as draft:
            draft.touch()  # The system's own words say best why a folder takes no file.
            recorder.setOutputLocation(QUrl.fromLocalFile(str(draft.absolute())))
            recorder.record()
            try:
                for number, image in enumerate(images):
                    frame = media.QVideoFrame(image)
                    frame.setStreamFrameRate(FRAMES_A_SECOND)
                    frame.setStartTime(number * 1_000_000 // FRAMES_A_SECOND)
                    frame.setEndTime((number + 1) * 1_000_000 // FRAMES_A_SECOND)
                    send(frame)
                send(media.QVideoFrame())  # An empty frame ends the video, after all that are still queued.
                wait(has_stopped)
            finally:
                recorder.stop()
                with suppress(TimeoutError):
                    _wait(has_stopped)
            if not is_whole(draft):
                raise OSError(tr("the video was cut short"))


def is_whole(path: Path) -> bool:
    """Whether an MP4 file has its index and ends where its last box does. The encoder does not tell of a full disk."""
    kinds, place, size = set(), 0, path.stat().st_size
    with path.open("rb") as file:
        while place < size:
            file.seek(place)
            head = file.read(16)
            length = int.from_bytes(head[8:] if head[:4] == b"\0\0\0\1" else head[:4])
            kinds.add(head[4:8])
            place += length or size + 1
    return place == size and {b"mdat", b"moov"} <= kinds


def _wait(is_done: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _PATIENCE
    while not is_done():
        if time.monotonic() > deadline:
            raise TimeoutError(tr("the encoder stopped answering"))
        QCoreApplication.processEvents()
        time.sleep(0.002)


def _no_video(reason: str) -> InputError:
    message = tr(
        "No video can be written, since Qt Multimedia does not work here ({reason}). It needs the package "
        "PySide6-Addons, and on Linux libpulse0, libva2, libva-drm2, libxrandr2 and libxext6. An animation can still "
        "be exported as a GIF.",
        reason=reason,
    )
    return InputError("no-video", message)

"""What other programs say to our window over X11: a window manager's close button, a file manager's drop."""

from ctypes import POINTER, byref, c_ubyte, cast, create_string_buffer

from pyglet.libs.x11 import xlib

from tests.viewer.waiting import wait_until

XDND_VERSION = 5


class OtherProgram:
    def __init__(self, display, viewer_window):
        self._display, self._viewer = xlib.XOpenDisplay(display.encode()), viewer_window
        root = xlib.XDefaultRootWindow(self._display)
        self._window = xlib.XCreateSimpleWindow(self._display, root, 0, 0, 1, 1, 0, 0, 0)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        xlib.XCloseDisplay(self._display)

    def press_close_button(self):
        self._send("WM_PROTOCOLS", self._atom("WM_DELETE_WINDOW"))

    def drop(self, content, media_type):
        """Returns whether the viewer took it."""
        xlib.XSetSelectionOwner(self._display, self._atom("XdndSelection"), self._window, xlib.CurrentTime)
        self._send("XdndEnter", self._window, XDND_VERSION << 24, self._atom(media_type))
        self._send("XdndPosition", self._window, 0, 0, xlib.CurrentTime, self._atom("XdndActionCopy"))
        self._send("XdndDrop", self._window, 0, xlib.CurrentTime)
        while True:
            wait_until(lambda: xlib.XPending(self._display), "the end of the drop")
            event = xlib.XEvent()
            xlib.XNextEvent(self._display, byref(event))
            if event.type == xlib.SelectionRequest:
                self._hand_over(content.encode(), event.xselectionrequest)
            elif event.xclient.message_type == self._atom("XdndFinished"):
                return bool(event.xclient.data.l[1])

    def _hand_over(self, content, request):
        data = cast(create_string_buffer(content), POINTER(c_ubyte))
        place = (request.requestor, request.property, request.target)
        xlib.XChangeProperty(self._display, *place, 8, xlib.PropModeReplace, data, len(content))
        event = xlib.XEvent(type=xlib.SelectionNotify)
        for name in ("requestor", "selection", "target", "property", "time"):
            setattr(event.xselection, name, getattr(request, name))
        self._deliver(event)

    def _send(self, kind, *numbers):
        event = xlib.XEvent(type=xlib.ClientMessage)
        message = event.xclient
        message.window, message.message_type, message.format = self._viewer, self._atom(kind), 32
        message.data.l[: len(numbers)] = numbers
        self._deliver(event)

    def _deliver(self, event):
        xlib.XSendEvent(self._display, self._viewer, False, xlib.NoEventMask, byref(event))
        xlib.XFlush(self._display)

    def _atom(self, name):
        return xlib.XInternAtom(self._display, name.encode(), False)

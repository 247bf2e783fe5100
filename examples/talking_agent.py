"""An agent that listens, thinks and speaks, directing a running avatar-gaze over the WebSocket.

    avatar-gaze view demo --preset cohost --to "ws://127.0.0.1:8765?control=on"
    python examples/talking_agent.py

Type to it. It needs eSpeak NG: put your own model in `answer`, and your own voice in `synthesise`.
"""

import base64
import io
import json
import subprocess
import sys
import threading
import time
import wave

import numpy as np
from websockets.sync.client import ClientConnection, connect


def answer(question: str) -> str:
    time.sleep(1.5)  # as a language model would
    return f"You said: {question}"


def synthesise(text: str) -> tuple[np.ndarray, int]:
    """Mono 16-bit samples, and their rate."""
    wav = subprocess.check_output(["espeak-ng", "--stdout", "--stdin"], input=text.encode())
    with wave.open(io.BytesIO(wav)) as sound:
        return np.frombuffer(sound.readframes(sound.getnframes()), "<i2"), sound.getframerate()


def play(samples: np.ndarray, rate: int) -> None:
    """avatar-gaze only moves the mouth. Playing the sound is the host's job."""
    import soundcard

    soundcard.default_speaker().play(samples / 2**15, rate)


def print_errors(avatar: ClientConnection) -> None:
    for message in map(json.loads, avatar):  # mostly poses
        if "error" in message:
            print(message["error"], file=sys.stderr)


def main(url: str = "ws://127.0.0.1:8765") -> None:
    with connect(url, proxy=None) as avatar:
        threading.Thread(target=print_errors, args=[avatar], daemon=True).start()

        def tell(command: str, **keys: object) -> None:
            avatar.send(json.dumps({"command": command, **keys}))

        tell("set_mode", mode="listening")
        for question in sys.stdin:
            tell("nod")
            tell("set_mode", mode="thinking")
            samples, rate = synthesise(answer(question))
            tell("set_mode", mode="speaking")
            for start in range(0, len(samples), rate):  # a second at a time; the pieces queue
                tell("speak", samples=base64.b64encode(samples[start : start + rate]).decode(), rate=rate)
            play(samples, rate)
            tell("set_mode", mode="listening")
        tell("set_mode", mode="auto")


if __name__ == "__main__":
    main(*sys.argv[1:])

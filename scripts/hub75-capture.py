"""Usage: hub75-capture.py FILE.sr SECONDS [TICKS]

Writes a sigrok capture, at 100 MHz, of a 64 x 32 HUB75 panel with 6 bit planes of noise. The clock
has a period of TICKS samples, by default 4, and runs while the plane before is lit.
"""

import random
import sys
import zipfile
from array import array

RATE = 100_000_000
PROBES = ["CLK", "#OE", "LATCH", "A", "B", "C", "D", "R1", "G1", "B1", "R2", "G2", "B2"]
CLOCK, DARK, LATCH = 1, 2, 4
CHUNK_BYTES = 4 << 20


def frame(ticks: int) -> bytes:
    noise = random.Random(1)
    samples = array("H")
    shown, lit = 0, 0
    for row in range(16):
        for plane in range(6):
            words = [noise.getrandbits(6) << 7 for _ in range(64)]
            for tick in range(max(64 * ticks, lit)):
                word = words[min(tick // ticks, 63)]
                clock = CLOCK * (tick < 64 * ticks and tick % ticks >= ticks // 2)
                samples.append(word | shown << 3 | DARK * (tick >= lit) | clock)
            samples.append(shown << 3 | DARK)
            shown, lit = row, 8 << plane
            samples.extend(row << 3 | DARK | latch for latch in (0, LATCH, LATCH, 0))
    return samples.tobytes()


def main() -> None:
    path, seconds = sys.argv[1], float(sys.argv[2])
    once = frame(int(sys.argv[3]) if len(sys.argv) > 3 else 4)
    chunk = once * (CHUNK_BYTES // len(once))
    probes = "".join(f"probe{number}={name}\n" for number, name in enumerate(PROBES, 1))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("version", "2")
        device = f"capturefile=logic-1\nsamplerate={RATE}\nunitsize=2\n{probes}"
        archive.writestr("metadata", f"[device 1]\n{device}")
        total = 2 * round(seconds * RATE)
        for number, start in enumerate(range(0, total, len(chunk)), 1):
            archive.writestr(f"logic-1-{number}", chunk[: total - start])


if __name__ == "__main__":
    main()

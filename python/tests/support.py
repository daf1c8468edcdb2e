"""What several tests use."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
SAMPLER = "examples/sampler.xml"
HANDSHAKE = "examples/handshake.xml"
NO_LOSS = "A[] unread <= 1"

# No search of its two thousand million states ends before its limit.
ENDLESS = """int[0,2000000000] n;
process P() { state a; init a; trans a -> a { assign n++; }; }
system P;"""


def write(name: str, text: str) -> Path:
    path = Path(name)
    path.write_text(text, "utf-8")
    return path

"""Generates correct programs, and holds the server's answers to what a real system does. See ../README.md."""

import sys
from pathlib import Path

# The LSP client is flowcheck's.
sys.path.append(str(Path(__file__).resolve().parents[2] / "flowcheck"))

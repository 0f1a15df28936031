"""The files in `--out`, and the ledger of what was written there."""

"""The words by which things are known, in six languages."""

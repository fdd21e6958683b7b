"""Which of the specification's statements the rules check, and why the others are left out: see docs/coverage.md."""

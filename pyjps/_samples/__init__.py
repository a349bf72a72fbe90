"""The samples that users hold: simple, stratified and two-stage."""

"""recant-trace: draws a trace as a sequence diagram.

The stages: reader (files to records), order (one causal order), analysis (what undid what), then page or
mermaid.
"""

"""ISA-95 B2MML. The Business To Manufacturing Markup Language is used courtesy of MESA International."""

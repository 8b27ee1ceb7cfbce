"""How Taktplan looks: colours, themes and icons."""

"""The crowd models behind one interface, and what they share: who starts where, and where each is going."""

"""What a report rests on: the method, its limits and verification, the references and the record."""

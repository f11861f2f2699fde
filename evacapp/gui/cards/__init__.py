"""The card of what is picked in the building, on which it is edited in the words of the trade."""

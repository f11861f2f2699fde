"""What lies behind `kernel`: where machine code is kept, how it is made, and making it before it is needed."""

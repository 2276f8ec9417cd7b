"""What the page draws of a network: all of a small one, and the trouble spots of a large one."""

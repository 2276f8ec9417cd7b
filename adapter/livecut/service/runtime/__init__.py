"""What every stage runs in: deadlines, progress, the mailbox, the memory limit, the folder."""

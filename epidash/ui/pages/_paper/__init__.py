"""What the pages of the papers' models share: whose epidemic they show, and the way to and from /outbreak."""

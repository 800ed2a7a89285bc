"""What is known of apps and makers, and of the words in their files."""

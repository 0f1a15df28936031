"""What rendered pictures say."""

"""What each plan, section and chart shows, as figures that know nothing of how they are drawn."""

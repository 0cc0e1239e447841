"""A made-up shop's day in a minute, a module for each device. Every name and number in it is invented."""

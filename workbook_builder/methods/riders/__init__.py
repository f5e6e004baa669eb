"""The New Jersey BGS riders, each one method for both Rockland Electric and PSE&G."""

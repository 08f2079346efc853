"""What every proof rests on: the maps, their enclosure, and a gap or views."""

"""From a path to raw rows. Start reading at pipeline/, which runs the other stages."""

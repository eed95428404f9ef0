"""Radio physics: geometry, path loss, shadowing, fading, noise and measured traces."""

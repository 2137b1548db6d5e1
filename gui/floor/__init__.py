"""The rest of the floor in the window: auctions, the DMM's and the Crowd's controls, and the block facility."""

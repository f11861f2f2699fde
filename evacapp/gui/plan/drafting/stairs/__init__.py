"""The stair tool: from a footprint, a door line or a drawn stair to a stair that joins its floors."""

"""Chunks to exchanges: detect, frame, order, pair. `analysis` runs it, and `listener` draws one link's stages."""

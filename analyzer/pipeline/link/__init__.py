"""Events to exchanges, by the rules of the link. Begin with `engine`."""

"""List mode: a plant as an explicit tree graph, and that graph as a table or an MTG."""

"""The building as the models see it: levels and meters, their 0.4 m cells, and distances over them."""

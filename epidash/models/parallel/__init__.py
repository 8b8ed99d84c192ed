"""SEIR with parallel infectious stages (Figueiredo and Rocha Filho): `timing`, `isolation` and `stages`."""

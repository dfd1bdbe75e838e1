"""Users' inputs, the array functions, and studies: everything between a user and the kernels."""

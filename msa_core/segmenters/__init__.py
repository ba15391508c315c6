"""One module or sub-package a method. Each offers `segment(features, ...) -> Structure`."""

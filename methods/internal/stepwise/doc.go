// Package stepwise registers the methods that take one column at a time.
package stepwise

// Package multiresponse registers the methods that fit several responses at once.
package multiresponse

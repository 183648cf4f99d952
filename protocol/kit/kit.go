// Package kit holds the parts that most protocols need: duplicate detection for data ([Seen]) and for flooded
// messages ([Floods]), a table whose entries expire ([Table]), a buffer for packets that await a route ([Hold]),
// a count of neighbours ([Crowd]), and the sending of messages ([Sender], [Rebroadcast]).
//
// None of them lets the order of a Go map show, so a protocol that is built from them repeats exactly.
package kit

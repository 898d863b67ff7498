\ Two columns, so that bench/paths.py can draw it.
Maximize
 gain: -x + 5 y
Subject To
 a: -3 x + y <= 1
 b: -2 x + 3 y <= 6.5
 c: -x + 6 y <= 22
 d: x + 3 y <= 26
 e: 2 x - y <= 17
 f: x - y <= 7
End

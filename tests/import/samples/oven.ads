# 1 loads, 2 ends the baking, 4 overheats and 3 resets.

OVEN

State size (State set will be (0,1....,size-1)):
# There are 3.
3

Marker states:
0

Vocal states:

Transitions:
0 1 1
1 2 0
1 4 2
2 3 0


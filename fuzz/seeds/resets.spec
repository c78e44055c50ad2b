vars x y
rules
true -> x' = x+1, y' = y+1;
x in [1, 2], y >= 2 -> y' = 0;
x = 0 -> y' = y-1;
init x = 0, y >= 0
target y >= 1

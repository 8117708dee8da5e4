@NFA-explicit
%Alphabet-auto
%Epsilon eps
%Initial q0
%Final q1
q0 a q2
q1 eps q0
q2 a q1
q2 b q1
q2 c q1
